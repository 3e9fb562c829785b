ext_sources += files(
  'brightness_curve.cpp',
  'duty_output.cpp',
  'gpio.cpp',
  'kernel_lamp.cpp',
  'register_bit.cpp',
  'sleep_lock.cpp',
  'state_file.cpp',
)
