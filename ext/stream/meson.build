ext_sources += files(
  'device.cpp',
  'writer.cpp',
)
