# SPDX-License-Identifier: LGPL-2.1-or-later
kernel_sources += files(
  'geometry.cpp',
  'painter.cpp',
  'sampler.cpp',
  'scene.cpp',
  'source.cpp',
  'workers.cpp',
)
subdir('input')
subdir('kernels')
subdir('stages')
