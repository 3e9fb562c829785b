# SPDX-License-Identifier: LGPL-2.1-or-later
core_sources += files(
  'clock_offset.cpp',
  'drawn_queue.cpp',
  'frame_scheduler.cpp',
  'period_meter.cpp',
  'rate_estimator.cpp',
  'scheduling_policy.cpp',
  'timeline.cpp',
)
