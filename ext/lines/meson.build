ext_sources += files(
  'brightness_curve.cpp',
  'duty_output.cpp',
  'gpio.cpp',
  'kernel_lamp.cpp',
  'state_file.cpp',
  'register_bit.cpp',
)
