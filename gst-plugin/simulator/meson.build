core_sources += files(
  'signal_check.cpp',
  'snapshot.cpp',
  'virtual_panel.cpp',
)
stream_sources += files('receiver.cpp', 'rsds_drivers.cpp')
