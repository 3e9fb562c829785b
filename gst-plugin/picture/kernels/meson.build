kernel_sources += files(
  'colour.cpp',
  'deep_colour.cpp',
  'levels.cpp',
  'mix.cpp',
  'resample.cpp',
  'scale.cpp',
)
