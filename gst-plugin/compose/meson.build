core_sources += files(
  'composer.cpp',
  'director.cpp',
  'drawer.cpp',
  'layout.cpp',
  'ring.cpp',
)
