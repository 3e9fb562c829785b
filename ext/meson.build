ext_sources = files(
  'device.cpp',
  'duty_output.cpp',
  'error.cpp',
  'fbdev_device.cpp',
  'fd.cpp',
  'gpio.cpp',
  'record.cpp',
  'stream_device.cpp',
  'stream_writer.cpp',
  'sysfs.cpp',
  'v4l2_device.cpp',
)
kms_sources = files('kms_device.cpp', 'kms_objects.cpp', 'kms_route.cpp')
no_kms_sources = files('kms_absent.cpp')
