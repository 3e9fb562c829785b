rig_lib = static_library('rig', 'rig.cpp', dependencies: check_dep, override_options: test_options)

foreach name : ['wire', 'receiver', 'refresh', 'output']
  test(name,
    executable(name, name + '_test.cpp',
      link_with: rig_lib, dependencies: check_dep, override_options: test_options),
    env: test_env, depends: plugin, timeout: 600)
endforeach
