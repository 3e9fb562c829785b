# SPDX-License-Identifier: LGPL-2.1-or-later
planes_lib = static_library('planes', 'screen.cpp',
  dependencies: guest_dep, override_options: test_options, build_by_default: false)
foreach suite : ['cost', 'gl', 'planes', 'playing']
  guest_suites += {'guests/planes/' + suite: declare_dependency(link_with: planes_lib, dependencies: guest_dep)}
endforeach
