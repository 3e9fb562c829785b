# SPDX-License-Identifier: LGPL-2.1-or-later
peer_deps = [
  dependency('libswscale', required: get_option('tests'), disabler: true, include_type: 'system'),
  dependency('libavutil', required: get_option('tests'), disabler: true, include_type: 'system'),
  cpp.find_library('yuv', required: get_option('tests'), disabler: true),
]
executable('speed', 'peers.cpp', 'speed.cpp', dependencies: [bench_dep, peer_deps],
  override_options: test_options)
if not get_option('tool').disabled()
  suites += {'bench/bench': check_dep}
endif
