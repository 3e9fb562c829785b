# SPDX-License-Identifier: LGPL-2.1-or-later
digests = executable('digests', 'digests.cpp',
  dependencies: kernels_dep,
  link_args: '-Wl,--wrap=orc_program_compile',
  override_options: ['optimization=1'],
)
yuv_dep = cpp.find_library('yuv', required: get_option('tests'), disabler: true)
executable('work', 'work.cpp', dependencies: [kernels_dep, yuv_dep])
