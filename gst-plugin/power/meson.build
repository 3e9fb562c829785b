core_sources += files(
  'board_lines.cpp',
  'dimmer.cpp',
  'sequencer.cpp',
  'supervisor.cpp',
  'trace.cpp',
)
