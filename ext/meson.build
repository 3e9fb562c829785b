ext_sources = files(
  'device.cpp',
  'drivers.cpp',
  'error.cpp',
  'fd.cpp',
  'helper_process.cpp',
  'host_panel.cpp',
  'log.cpp',
  'sysfs.cpp',
  'thread.cpp',
  'work_queue.cpp',
)
subdir('fbdev')
subdir('kms')
subdir('lines')
subdir('stream')
subdir('v4l2')
