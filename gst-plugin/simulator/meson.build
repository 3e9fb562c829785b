# SPDX-License-Identifier: LGPL-2.1-or-later
core_sources += files(
  'signal_check.cpp',
  'snapshot.cpp',
  'virtual_panel.cpp',
)
stream_sources += files('deframer.cpp', 'receiver.cpp', 'receiver_framed.cpp', 'rsds_drivers.cpp')
