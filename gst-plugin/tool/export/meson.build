# SPDX-License-Identifier: LGPL-2.1-or-later
tool_sources += files(
  'base_tree.cpp',
  'encoders.cpp',
  'overlay.cpp',
  'panel_node.cpp',
  'pi_config.cpp',
  'tree_edits.cpp',
)
