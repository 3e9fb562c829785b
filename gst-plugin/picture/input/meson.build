# SPDX-License-Identifier: LGPL-2.1-or-later
core_sources += files(
  'active_format.cpp',
  'dma_frame.cpp',
  'field_order.cpp',
  'dmabuf_view.cpp',
  'frame_copier.cpp',
  'frame_reader.cpp',
  'frame_source.cpp',
  'own_overlay.cpp',
  'subtitles.cpp',
  'video_format.cpp',
  'video_frame.cpp',
)
