core_sources += files(
  'connection.cpp',
  'handover.cpp',
  'lingering.cpp',
  'mode_chooser.cpp',
  'native_profile.cpp',
  'play_clock.cpp',
  'presenter.cpp',
  'scanout.cpp',
)
