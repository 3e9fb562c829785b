tool_sources += files(
  'device_tree.cpp',
  'edid.cpp',
  'imported_panel.cpp',
  'response_times.cpp',
  'system_sources.cpp',
  'tree_panel.cpp',
)
