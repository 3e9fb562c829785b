core_sources += files('driver_timing.cpp')
stream_sources += files(
  'lane_bits.cpp',
  'raster.cpp',
  'row_writer.cpp',
)
