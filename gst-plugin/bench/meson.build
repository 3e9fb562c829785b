# SPDX-License-Identifier: LGPL-2.1-or-later
bench_lib = static_library('lvds-bench', 'frames.cpp', 'sink_run.cpp',
  dependencies: core_dep,
  build_by_default: false,
)
bench_dep = declare_dependency(link_with: bench_lib, dependencies: core_dep)
if get_option('tool').disabled()
  subdir_done()
endif

executable('lvds-bench', 'main.cpp',
  dependencies: bench_dep,
  install: true,
)
install_man('../../docs/lvds-bench.1')
