ext_sources += files(
  'duty_output.cpp',
  'gpio.cpp',
  'record.cpp',
  'register_bit.cpp',
)
