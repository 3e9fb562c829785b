# SPDX-License-Identifier: LGPL-2.1-or-later
# They use only GStreamer's public interfaces, as a user's program would.
examples = [
  executable('player', 'player.cpp', dependencies: gst_deps),
  executable('wall', 'wall.cpp', dependencies: [gst_deps,
    dependency('gstreamer-net-1.0', required: get_option('tests'), disabler: true,
      include_type: 'system')]),
]
