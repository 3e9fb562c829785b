kernel_sources += files(
  'bit_shuffle.cpp',
  'cpu.cpp',
  'interleave.cpp',
)
