core_sources += files(
  'plane_copy.cpp',
  'plane_plan.cpp',
)
