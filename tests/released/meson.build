# SPDX-License-Identifier: LGPL-2.1-or-later
if tool_enabled
  test('released', find_program('python3'), args: [files('check.py'), meson.project_build_root()],
    depends: [plugin, tool], timeout: 600, suite: 'released')
endif
