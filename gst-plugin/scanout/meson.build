# SPDX-License-Identifier: LGPL-2.1-or-later
core_sources += files(
  'frame_input.cpp',
  'lingering.cpp',
  'mode_chooser.cpp',
  'native_profile.cpp',
  'open_panel.cpp',
  'output_paths.cpp',
  'play_clock.cpp',
  'presenter.cpp',
  'refresh_timer.cpp',
  'scanout.cpp',
)
