kernel_sources += files(
  'colour.cpp',
  'levels.cpp',
  'scale.cpp',
)
