ext_sources += files(
  'device.cpp',
)
