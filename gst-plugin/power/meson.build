# SPDX-License-Identifier: LGPL-2.1-or-later
core_sources += files(
  'board_lines.cpp',
  'dimmer.cpp',
  'guardian.cpp',
  'guardian_config.cpp',
  'host_switch.cpp',
  'power_clock.cpp',
  'power_down.cpp',
  'sequencer.cpp',
  'supervisor.cpp',
  'trace.cpp',
  'trace_file.cpp',
)
