# SPDX-License-Identifier: LGPL-2.1-or-later
ext_sources += files(
  'device.cpp',
  'write_timing.cpp',
  'writer.cpp',
)
