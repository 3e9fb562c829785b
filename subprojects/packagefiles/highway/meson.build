# SPDX-License-Identifier: LGPL-2.1-or-later
# The part of Highway that chooses an instruction set at run time. The rest is headers.
project('highway', 'cpp', version: '1.2.0', default_options: ['warning_level=0', 'werror=false'])

# As in gst-lvds's own meson.build, whose arguments do not reach a subproject.
args = host_machine.cpu_family() in ['aarch64', 'arm'] ? ['-DHWY_COMPILE_ONLY_STATIC'] : []
if host_machine.cpu_family() == 'arm'
  args += meson.get_compiler('cpp').get_id() == 'gcc' ? '-mfp16-format=ieee' : '-U__ARM_FEATURE_AES'
endif

hwy_lib = static_library('hwy', 'hwy/abort.cc', 'hwy/per_target.cc', 'hwy/targets.cc',
  cpp_args: args,
  gnu_symbol_visibility: 'hidden',
)
hwy_dep = declare_dependency(
  link_with: hwy_lib,
  include_directories: include_directories('.', is_system: true),
)
