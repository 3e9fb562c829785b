kernel_sources += files(
  'alpha.cpp',
  'converter.cpp',
  'dither.cpp',
  'gamut.cpp',
  'grey_curve.cpp',
  'matrix.cpp',
  'opc.cpp',
  'overdrive.cpp',
  'overlay_scaler.cpp',
  'scaler.cpp',
  'tone_map.cpp',
  'wide_copy.cpp',
)
