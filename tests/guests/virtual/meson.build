# SPDX-License-Identifier: LGPL-2.1-or-later
guest_lib = static_library('guest',
  'card.cpp',
  'dma_device.cpp',
  'lines.cpp',
  'player.cpp',
  'vivid.cpp',
  dependencies: check_dep,
  override_options: test_options,
  build_by_default: false,
)
guest_dep = declare_dependency(link_with: guest_lib, dependencies: check_dep)
foreach suite : ['backlight', 'board', 'dmabuf', 'fbdev', 'kms', 'power', 'stream', 'tool', 'v4l2']
  guest_suites += {'guests/virtual/' + suite: guest_dep}
endforeach
