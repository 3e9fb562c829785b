json_dep = dependency('json-glib-1.0', required: get_option('tool'), include_type: 'system')
fdt_dep = cpp.find_library('fdt', has_headers: 'libfdt.h', required: get_option('tool'))
tool_enabled = json_dep.found() and fdt_dep.found()
if not tool_enabled
  subdir_done()
endif

# What reads the user's files; the fuzzers build these again.
tool_reader_sources = files(
  'arguments.cpp',
  'device_tree.cpp',
  'edid.cpp',
  'imported_panel.cpp',
  'response_times.cpp',
  'tree_panel.cpp',
  'verdict.cpp',
)
tool = executable('lvds-panel',
  tool_reader_sources,
  'check.cpp',
  'commands.cpp',
  'diagnosis.cpp',
  'export.cpp',
  'import.cpp',
  'json.cpp',
  'list.cpp',
  'main.cpp',
  'modes.cpp',
  'off.cpp',
  'output.cpp',
  'overdrive.cpp',
  'pattern.cpp',
  'patterns.cpp',
  'picture.cpp',
  'player.cpp',
  'probe.cpp',
  'progress.cpp',
  'show.cpp',
  'system_sources.cpp',
  cpp_args: '-DLVDS_PLUGIN_SUBDIR="@0@"'.format(get_option('libdir') / 'gstreamer-1.0'),
  dependencies: [core_dep, json_dep, fdt_dep],
  # The work that takes time is in the core library.
  override_options: ['optimization=1'],
  install: true,
)
install_man('../../docs/lvds-panel.1')
