tool_sources += files(
  'check.cpp',
  'commands.cpp',
  'export.cpp',
  'import.cpp',
  'list.cpp',
  'modes.cpp',
  'off.cpp',
  'overdrive.cpp',
  'pattern.cpp',
  'probe.cpp',
  'show.cpp',
  'verdict.cpp',
)
