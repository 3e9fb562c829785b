core_sources += files(
  'dma_frame.cpp',
  'subtitles.cpp',
  'video_format.cpp',
  'video_frame.cpp',
)
