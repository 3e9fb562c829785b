peer_deps = [
  dependency('libswscale', required: get_option('tests'), disabler: true, include_type: 'system'),
  cpp.find_library('yuv', required: get_option('tests'), disabler: true),
]
executable('speed', 'frames.cpp', 'peers.cpp', 'speed.cpp', dependencies: [support_dep, peer_deps])
