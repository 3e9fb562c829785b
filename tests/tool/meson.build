run_lib = static_library('run', 'run.cpp', 'serial.cpp',
  dependencies: [check_dep, json_dep], override_options: test_options)

foreach name, suite : {
  'saved_files': [], 'profile': [], 'info': [], 'import': [], 'check': [], 'pattern': [],
  'off': [], 'overdrive': [], 'verilog': [], 'manual': [], 'verilog_refresh': ['slow'],
}
  test('tool-' + name,
    executable(name, name + '_test.cpp',
      link_with: run_lib, dependencies: [check_dep, json_dep], override_options: ['optimization=0']),
    env: test_env, depends: [plugin, tool], suite: suite, timeout: 600)
endforeach

# Never built here: it puts the fuzz targets in compile_commands.json, for clang-tidy.
static_library('fuzz-targets',
  '../fuzz/board.cpp',
  '../fuzz/capture.cpp',
  '../fuzz/device_tree.cpp',
  '../fuzz/edid.cpp',
  '../fuzz/entry.cpp',
  '../fuzz/profile.cpp',
  '../fuzz/times.cpp',
  '../fuzz/trace.cpp',
  cpp_args: '-DLVDS_FUZZ_DIR=""',
  dependencies: core_dep,
  build_by_default: false,
)
