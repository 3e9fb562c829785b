# The part of Highway that chooses an instruction set at run time. The rest is headers.
project('highway', 'cpp', version: '1.2.0', default_options: ['warning_level=0', 'werror=false'])

cpp = meson.get_compiler('cpp')
hwy_lib = static_library('hwy', 'hwy/abort.cc', 'hwy/per_target.cc', 'hwy/targets.cc',
  # On ARM, gst-lvds makes that choice itself.
  cpp_args: host_machine.cpu_family() in ['aarch64', 'arm'] ?
    ['-DHWY_COMPILE_ONLY_STATIC', cpp.get_supported_arguments('-mfp16-format=ieee')] : [],
  gnu_symbol_visibility: 'hidden',
)
hwy_dep = declare_dependency(
  link_with: hwy_lib,
  include_directories: include_directories('.', is_system: true),
)
