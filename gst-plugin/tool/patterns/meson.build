tool_sources += files(
  'catalogue.cpp',
  'diagnosis.cpp',
  'drawing.cpp',
  'player.cpp',
)
