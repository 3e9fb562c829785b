ext_sources += files(
  'device.cpp',
  'pace.cpp',
  'writer.cpp',
)
