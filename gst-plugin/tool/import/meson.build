# SPDX-License-Identifier: LGPL-2.1-or-later
tool_sources += files(
  'candidates.cpp',
  'edid.cpp',
  'hex_dump.cpp',
  'mode_text.cpp',
  'response_times.cpp',
  'system_sources.cpp',
  'text_source.cpp',
  'tree_blob.cpp',
  'tree_compiler.cpp',
  'tree_text.cpp',
)
