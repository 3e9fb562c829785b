core_sources += files(
  'connection.cpp',
  'handover.cpp',
  'mode_chooser.cpp',
  'native_profile.cpp',
  'play_clock.cpp',
  'scanout.cpp',
)
