# SPDX-License-Identifier: LGPL-2.1-or-later
tool_sources += files(
  'check.cpp',
  'commands.cpp',
  'control.cpp',
  'export.cpp',
  'import.cpp',
  'list.cpp',
  'modes.cpp',
  'off.cpp',
  'overdrive.cpp',
  'pattern.cpp',
  'play.cpp',
  'probe.cpp',
  'selftest.cpp',
  'show.cpp',
  'verdict.cpp',
)
