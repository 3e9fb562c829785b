# SPDX-License-Identifier: LGPL-2.1-or-later
kms_sources = files(
  'device.cpp',
  'objects.cpp',
  'plane_caps.cpp',
  'route.cpp',
  'stack.cpp',
  'stacker.cpp',
)
no_kms_sources = files('absent.cpp')
