core_sources += files(
  'lineup.cpp',
  'period_meter.cpp',
  'timeline.cpp',
)
