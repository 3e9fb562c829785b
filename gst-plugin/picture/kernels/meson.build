# SPDX-License-Identifier: LGPL-2.1-or-later
kernel_sources += files(
  'colour.cpp',
  'deep_rgb.cpp',
  'levels.cpp',
  'mix.cpp',
  'resample.cpp',
  'scale.cpp',
  'yuv_levels.cpp',
)
