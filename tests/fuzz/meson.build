# SPDX-License-Identifier: LGPL-2.1-or-later
if cpp.get_id() != 'clang' or not tool_enabled
  error('The fuzzers need Clang and the tool. Configure with CXX=clang++ and -Dtool=enabled.')
endif

sanitizers = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all']
fuzz_args = sanitizers + [
  '-fsanitize=fuzzer-no-link',
  '-gline-tables-only',
  '-D_GLIBCXX_ASSERTIONS',
  '-DLVDS_FUZZ_DIR="@0@"'.format(meson.current_source_dir()),
]
fuzz_deps = [dependency('glib-2.0', include_type: 'system'), hwy_dep, fdt_dep]

# Only the readers and what they call, which builds in a fraction of the time of the whole.
readers_lib = static_library('readers',
  '../../gst-plugin/tool/arguments.cpp',
  '../../gst-plugin/tool/commands/verdict.cpp',
  '../../gst-plugin/tool/import/candidates.cpp',
  '../../gst-plugin/tool/import/edid.cpp',
  '../../gst-plugin/tool/import/hex_dump.cpp',
  '../../gst-plugin/tool/import/mode_text.cpp',
  '../../gst-plugin/tool/import/response_times.cpp',
  '../../gst-plugin/tool/import/text_source.cpp',
  '../../gst-plugin/tool/import/tree_blob.cpp',
  '../../gst-plugin/tool/import/tree_text.cpp',
  '../../ext/error.cpp',
  '../../ext/fd.cpp',
  '../../ext/sysfs.cpp',
  '../../gst-plugin/simulator/signal_check.cpp',
  '../../gst-plugin/power/trace.cpp',
  '../../gst-plugin/panel/board.cpp',
  '../../gst-plugin/panel/key_figures.cpp',
  '../../gst-plugin/panel/key_file.cpp',
  '../../gst-plugin/panel/link.cpp',
  '../../gst-plugin/panel/mode.cpp',
  '../../gst-plugin/panel/mode_choice.cpp',
  '../../gst-plugin/panel/profile.cpp',
  '../../gst-plugin/panel/profile_reader.cpp',
  '../../gst-plugin/panel/profile_rsds.cpp',
  '../../gst-plugin/panel/profile_timing.cpp',
  '../../gst-plugin/panel/source/allwinner.cpp',
  '../../gst-plugin/panel/source/amlogic.cpp',
  '../../gst-plugin/panel/source/described_panel.cpp',
  '../../gst-plugin/panel/source/profile_text.cpp',
  '../../gst-plugin/panel/source/tree_link.cpp',
  '../../gst-plugin/panel/source/tree_node.cpp',
  '../../gst-plugin/panel/source/tree_panel.cpp',
  '../../gst-plugin/panel/text_file.cpp',
  '../../gst-plugin/simd/bit_shuffle.cpp',
  '../../gst-plugin/wire/lane_bits.cpp',
  '../../gst-plugin/wire/record.cpp',
  '../../gst-plugin/simulator/deframer.cpp',
  '../../gst-plugin/simulator/receiver.cpp',
  '../../gst-plugin/simulator/receiver_framed.cpp',
  '../../gst-plugin/simulator/rsds_drivers.cpp',
  'entry.cpp',
  cpp_args: fuzz_args,
  include_directories: includes,
  dependencies: fuzz_deps,
)

fuzzers = []
foreach name : ['board', 'capture', 'device_tree', 'edid', 'profile', 'text', 'times', 'trace']
  fuzzers += executable(name, name + '.cpp',
    cpp_args: fuzz_args,
    link_args: sanitizers + '-fsanitize=fuzzer',
    link_with: readers_lib,
    include_directories: includes,
    dependencies: fuzz_deps,
  )
endforeach
alias_target('fuzzers', fuzzers)
