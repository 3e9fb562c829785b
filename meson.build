# SPDX-License-Identifier: LGPL-2.1-or-later
project('gst-lvds', 'c', 'cpp',
  version: '0.2.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.61',
  default_options: ['cpp_std=c++20', 'warning_level=2', 'buildtype=release'],
)

cpp = meson.get_compiler('cpp')
add_project_arguments(
  '-D_FILE_OFFSET_BITS=64',
  # The kernels are written for vectors of a known width, of at least 128 bits.
  '-DHWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)',
  '-DHWY_BROKEN_EMU128=0',
  # Fused multiply-adds round differently, and every CPU must give the same bytes.
  '-ffp-contract=off',
  # Designated initializers leave the other members zero, which is what they are used for.
  '-Wno-missing-field-initializers',
  # GCC 12 sees overlapping copies in std::string's operator+ (GCC bug 105329).
  cpp.get_supported_arguments('-Wno-psabi', '-Wno-restrict'),
  language: 'cpp',
)
# Highway's own detection passes over NEON where AES is missing, as on a Raspberry Pi 4, and on
# 32-bit ARM without VFPv4. Every aarch64 CPU has NEON; gst-plugin/simd/each_target.h sees to ARMv7.
if host_machine.cpu_family() in ['aarch64', 'arm']
  add_project_arguments('-DHWY_COMPILE_ONLY_STATIC', language: 'cpp')
endif
if host_machine.cpu_family() == 'arm'
  # For Highway's headers. They need GCC's half floats, and with AES, intrinsics that Clang lacks.
  add_project_arguments(cpp.get_id() == 'gcc' ? '-mfp16-format=ieee' : '-U__ARM_FEATURE_AES',
    '-DHWY_BROKEN_TARGETS=0', language: 'cpp')
  # Only GCC can add NEON to a build whose flags lack it, and only where they have an FPU.
  if cpp.get_define('__ARM_NEON') == '' and (cpp.get_id() != 'gcc' or cpp.get_define('__ARM_FP') == '')
    warning('This build will not use NEON, and will draw several times slower. If the CPU has NEON,',
      'add -mfpu=neon to cpp_args, with a float ABI of hard or softfp.')
  endif
endif
# The pixel loops are written for the compiler's vectorizer. A target's own arguments come after
# CXXFLAGS, which its options would not.
kernel_args = get_option('optimize_kernels') ? ['-O3'] : []
includes = include_directories('.', 'gst-plugin')
profile_subdir = get_option('datadir') / 'gst-lvds' / 'profiles'

orc_dep = dependency('orc-0.4', version: '>= 0.4.31', include_type: 'system')
hwy_dep = dependency('libhwy', version: '>= 1.0.3', include_type: 'system')
threads_dep = dependency('threads')

subdir('ext')
subdir('orc')
subdir('gst-plugin')
if not get_option('tests').disabled()
  subdir('tests/cross')
endif
if get_option('kernels_only')
  subdir_done()
endif
subdir('gst-plugin/bench')
subdir('gst-plugin/tool')
subdir('profiles')
if not get_option('tests').disabled()
  subdir('docs/examples')
  subdir('tests')
endif
if get_option('fuzzers')
  subdir('tests/fuzz')
endif
