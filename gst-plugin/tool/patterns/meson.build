# SPDX-License-Identifier: LGPL-2.1-or-later
tool_sources += files(
  'catalogue.cpp',
  'diagnosis.cpp',
  'drawing.cpp',
  'player.cpp',
)
