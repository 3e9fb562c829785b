# SPDX-License-Identifier: LGPL-2.1-or-later
if not tool_enabled
  subdir_done()
endif

suites += {
  'tool/check': tool_dep,
  'tool/export': tool_dep,
  'tool/import': tool_dep,
  'tool/import_misread': tool_dep,
  'tool/import_text': tool_dep,
  'tool/import_vendor': tool_dep,
  'tool/info': tool_dep,
  'tool/linux_panels': tool_dep,
  'tool/manual': tool_dep,
  'tool/off': tool_dep,
  'tool/overdrive': tool_dep,
  'tool/pattern': tool_dep,
  'tool/play': tool_dep,
  'tool/selftest': tool_dep,
}

# Never built here: it puts the fuzz targets in compile_commands.json, for clang-tidy.
static_library('fuzz-targets',
  '../fuzz/board.cpp',
  '../fuzz/capture.cpp',
  '../fuzz/device_tree.cpp',
  '../fuzz/edid.cpp',
  '../fuzz/entry.cpp',
  '../fuzz/profile.cpp',
  '../fuzz/text.cpp',
  '../fuzz/times.cpp',
  '../fuzz/trace.cpp',
  cpp_args: '-DLVDS_FUZZ_DIR=""',
  dependencies: core_dep,
  build_by_default: false,
)
