# SPDX-License-Identifier: LGPL-2.1-or-later
core_sources += files(
  'composer.cpp',
  'director.cpp',
  'display_tables.cpp',
  'drawer.cpp',
  'field_splitter.cpp',
  'layout.cpp',
  'offloader.cpp',
  'ring.cpp',
  'screenshot.cpp',
  'text_plane.cpp',
)
