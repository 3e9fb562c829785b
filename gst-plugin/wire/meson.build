# SPDX-License-Identifier: LGPL-2.1-or-later
core_sources += files('driver_timing.cpp', 'framer.cpp')
stream_sources += files(
  'lane_bits.cpp',
  'raster.cpp',
  'record.cpp',
  'row_writer.cpp',
)
