ext_sources += files(
  'device.cpp',
  'write_timing.cpp',
  'writer.cpp',
)
