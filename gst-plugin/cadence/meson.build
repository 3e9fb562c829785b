core_sources += files(
  'lineup.cpp',
  'timeline.cpp',
)
