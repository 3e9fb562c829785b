# SPDX-License-Identifier: LGPL-2.1-or-later
kernel_sources += files(
  'bit_shuffle.cpp',
  'cpu.cpp',
  'interleave.cpp',
)

# Highway shuns its emulated vectors where GCC is older than 12.3, which loses track of aliases in
# them. On ARMv7 without NEON that gave wrong colours at 10 bits.
if cpp.get_id() == 'gcc' and cpp.version().version_compare('< 12.3')
  if host_machine.cpu_family() not in ['aarch64', 'x86_64']
    hwy_dep = declare_dependency(dependencies: hwy_dep, compile_args: '-fno-strict-aliasing')
  endif
endif
