# SPDX-License-Identifier: LGPL-2.1-or-later
picture_lib = static_library('picture-support',
  'ideal.cpp',
  'image.cpp',
  'interlacer.cpp',
  'panel.cpp',
  'player.cpp',
  'video.cpp',
  dependencies: support_dep,
  override_options: ['optimization=2'],
)
picture_dep = declare_dependency(link_with: picture_lib, dependencies: support_dep)

suites += {
  'picture/alpha': [picture_dep, check_dep],
  'picture/colour': [picture_dep, check_dep],
  'picture/deinterlace': [picture_dep, check_dep],
  'picture/dither': [picture_dep, check_dep],
  'picture/fit': [picture_dep, check_dep],
  'picture/format': [picture_dep, check_dep],
  'picture/gamut': [picture_dep, check_dep],
  'picture/grey': [picture_dep, check_dep],
  'picture/interlace': [picture_dep, check_dep],
  'picture/opc': [picture_dep, check_dep],
  'picture/overdrive': [picture_dep, check_dep],
  'picture/overlay': [picture_dep, check_dep],
  'picture/placement': [picture_dep, check_dep],
  'picture/reading': [picture_dep, check_dep],
  'picture/scale': [picture_dep, check_dep],
  'picture/subtitle': [picture_dep, check_dep],
  'picture/thread': [picture_dep, check_dep],
  'picture/tone': [picture_dep, check_dep],
}
