rig_lib = static_library('rig', 'cadence.cpp', 'process.cpp', 'rig.cpp',
  dependencies: check_dep, override_options: test_options)

slow = ['clips', 'hour']
foreach name : slow + [
  'control', 'footprint', 'manual', 'orc', 'output', 'playbin', 'programs', 'receiver', 'refresh',
  'sequence', 'stress', 'timing', 'transport', 'wire',
]
  test(name,
    executable(name, name + '_test.cpp',
      link_with: rig_lib, dependencies: check_dep, override_options: test_options),
    env: test_env, depends: [plugin, digests, examples], timeout: 1200,
    suite: name in slow ? 'slow' : 'check')
endforeach
