# SPDX-License-Identifier: LGPL-2.1-or-later
json_dep = dependency('json-glib-1.0', required: get_option('tool'), include_type: 'system')
fdt_dep = cpp.find_library('fdt', has_headers: 'libfdt.h', required: get_option('tool'))
gio_dep = dependency('gio-unix-2.0', required: get_option('tool'), include_type: 'system')
tool_enabled = json_dep.found() and fdt_dep.found() and gio_dep.found()
if not tool_enabled
  subdir_done()
endif

tool_sources = files(
  'arguments.cpp',
  'feed.cpp',
  'json.cpp',
  'main.cpp',
  'output.cpp',
  'progress.cpp',
  'sink_host.cpp',
)
subdir('commands')
subdir('export')
subdir('import')
subdir('patterns')
subdir('play')
subdir('selftest')
tool = executable('lvds-panel', tool_sources,
  dependencies: [core_dep, json_dep, fdt_dep, gio_dep],
  cpp_pch: '../pch/common.h',
  install: true,
)
install_man('../../docs/lvds-panel.1')
