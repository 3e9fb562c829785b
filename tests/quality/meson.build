# SPDX-License-Identifier: LGPL-2.1-or-later
# Its peers and clips are in tests/packages/quality.txt, which the other tests do without.
quality_peers = []
foreach name : ['libavfilter', 'libavutil', 'libswscale', 'lcms2']
  quality_peers += dependency(name, required: false, disabler: true, include_type: 'system')
endforeach
quality = executable('quality',
  'clips.cpp', 'colour.cpp', 'deinterlacing.cpp', 'light_meter.cpp', 'main.cpp', 'opc.cpp',
  'response.cpp', 'scaling.cpp', 'wall.cpp',
  dependencies: [picture_dep, quality_peers],
  cpp_pch: '../../gst-plugin/pch/common.h',
  override_options: ['optimization=2'],
)
if is_disabler(quality)
  test('quality', find_program('sh'), suite: 'slow',
    args: ['-c', 'echo "Run tests/packages/install quality, and configure again."; exit 1'])
else
  test('quality', quality, env: test_env, depends: plugin, timeout: 1800, suite: 'slow')
endif
