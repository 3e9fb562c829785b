# SPDX-License-Identifier: LGPL-2.1-or-later
support_lib = static_library('support', 'files.cpp', 'pipeline.cpp', 'signals.cpp',
  dependencies: test_deps, override_options: test_options)
support_dep = declare_dependency(link_with: support_lib, dependencies: test_deps)

check_lib = static_library('check', 'check.cpp', 'fed_panel.cpp', 'process.cpp', 'rig.cpp',
  dependencies: test_deps, override_options: test_options)
glib_locks = static_library('glib-locks', '../sanitize/glib_locks.cpp', dependencies: test_deps)
check_dep = declare_dependency(link_with: check_lib, dependencies: support_dep,
  link_whole: get_option('b_sanitize') == 'thread' ? glib_locks : [])

# The plugin's own objects, with a card of the tests' in place of KMS.
fake_card_lib = static_library('fake-card', 'fake_card.cpp',
  objects: plugin.extract_all_objects(recursive: false),
  dependencies: test_deps, override_options: test_options)
fake_card_dep = declare_dependency(link_whole: fake_card_lib, dependencies: check_dep)

if tool_enabled
  tool_lib = static_library('tool', 'tool.cpp',
    dependencies: [check_dep, json_dep], override_options: test_options)
  tool_dep = declare_dependency(link_with: tool_lib, dependencies: [check_dep, json_dep])
endif
