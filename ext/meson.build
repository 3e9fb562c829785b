ext_sources = files(
  'device.cpp',
  'error.cpp',
  'fd.cpp',
  'sysfs.cpp',
  'thread.cpp',
)
subdir('fbdev')
subdir('kms')
subdir('lines')
subdir('stream')
subdir('v4l2')
