kernel_sources += files(
  'converter.cpp',
  'dither.cpp',
  'grey_curve.cpp',
  'matrix.cpp',
  'opc.cpp',
  'overdrive.cpp',
  'scaler.cpp',
  'tone_map.cpp',
)
