# SPDX-License-Identifier: LGPL-2.1-or-later
ext_sources += files(
  'brightness_curve.cpp',
  'duty_output.cpp',
  'gpio.cpp',
  'kernel_lamp.cpp',
  'register_bit.cpp',
  'sleep_lock.cpp',
  'state_file.cpp',
)
if not cpp.has_header_symbol('linux/gpio.h', 'GPIO_V2_GET_LINE_IOCTL')
  warning('The kernel headers are older than Linux 5.10, so this build will refuse the GPIO lines',
    'of a board file. Use newer headers if you need them.')
endif
