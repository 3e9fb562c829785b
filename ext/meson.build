# SPDX-License-Identifier: LGPL-2.1-or-later
ext_sources = files(
  'container.cpp',
  'device.cpp',
  'drivers.cpp',
  'error.cpp',
  'fd.cpp',
  'heartbeat.cpp',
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
