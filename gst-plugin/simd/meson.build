kernel_sources += files(
  'bit_shuffle.cpp',
)
