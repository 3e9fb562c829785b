# SPDX-License-Identifier: LGPL-2.1-or-later
ext_sources += files(
  'device.cpp',
)
