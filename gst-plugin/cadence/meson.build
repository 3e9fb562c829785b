core_sources += files(
  'drawn_queue.cpp',
  'frame_scheduler.cpp',
  'period_meter.cpp',
  'scheduling_policy.cpp',
  'timeline.cpp',
)
