core_sources += files(
  'board.cpp',
  'key_figures.cpp',
  'key_file.cpp',
  'link.cpp',
  'mode.cpp',
  'mode_choice.cpp',
  'profile.cpp',
  'profile_reader.cpp',
  'profile_rsds.cpp',
  'profile_search.cpp',
  'profile_timing.cpp',
  'text_file.cpp',
)
