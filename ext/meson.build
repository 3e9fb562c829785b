ext_sources = files(
  'courier.cpp',
  'device.cpp',
  'error.cpp',
  'fd.cpp',
  'helper_process.cpp',
  'host_panel.cpp',
  'sysfs.cpp',
  'thread.cpp',
)
subdir('fbdev')
subdir('kms')
subdir('lines')
subdir('stream')
subdir('v4l2')
