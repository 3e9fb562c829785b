# SPDX-License-Identifier: LGPL-2.1-or-later
orcc = [find_program('orcc', native: true), '--include', 'stdint.h', '--init-function', 'lvds_orc_init']
orc_source = files('lanes.orc')

orc_header = custom_target(input: orc_source, output: 'lanes-orc.h',
  command: orcc + ['--header', '-o', '@OUTPUT@', '@INPUT@'])
orc_code = custom_target(input: orc_source, output: 'lanes-orc.c',
  command: orcc + ['--implementation', '-o', '@OUTPUT@', '@INPUT@'])

orc_lib = static_library('lvds-orc', 'pack.cpp', orc_header, orc_code,
  c_args: ['-w', kernel_args],
  cpp_args: kernel_args,
  include_directories: includes,
  dependencies: orc_dep,
  gnu_symbol_visibility: 'hidden',
)
