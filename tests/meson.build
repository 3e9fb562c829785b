# SPDX-License-Identifier: LGPL-2.1-or-later
test_deps = [core_dep]
foreach name : ['check', 'app', 'controller', 'net']
  test_deps += dependency('gstreamer-@0@-1.0'.format(name), required: get_option('tests'),
    disabler: true, include_type: 'system')
endforeach

test_env = environment({
  'GST_PLUGIN_PATH': meson.project_build_root() / 'gst-plugin',
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'LVDS_SOURCE_DIR': meson.project_source_root(),
  'LVDS_BUILD_DIR': meson.project_build_root(),
  'LVDS_PROFILE_PATH': '',
  'LVDS_CONFIG': '',
})
test_options = ['optimization=1']  # compiles in half the time

subdir('support')

# Each folder adds rows: the path of a suite without `_test.cpp`, and what it links to. A suite that
# is also in `slow` runs only with `tests/run --slow`.
suites = {}
slow = []
guest_suites = {}
foreach folder : [
  'picture', 'cadence', 'compose', 'elements', 'orc', 'panel', 'power', 'scanout', 'simulator',
  'wire', 'tool', 'fpga', 'released', 'bench', 'quality', 'guests',
]
  subdir(folder)
endforeach

# One library, so that all suites share one precompiled header.
suite_sources = []
foreach path : suites.keys() + guest_suites.keys()
  suite_sources += path + '_test.cpp'
endforeach
suite_objects = static_library('suites', suite_sources,
  cpp_pch: '../gst-plugin/pch/common.h',
  dependencies: [test_deps, tool_enabled ? json_dep : []],
  override_options: test_options,
  build_by_default: false,
)
foreach path, needs : guest_suites
  executable(path.replace('/', '-') + '-test', dependencies: needs, build_by_default: false,
    objects: suite_objects.extract_objects(path + '_test.cpp'))
endforeach
foreach path, needs : suites
  name = path.replace('/', '-')
  test(name,
    executable(name + '-test', dependencies: needs,
      objects: suite_objects.extract_objects(path + '_test.cpp')),
    env: test_env, depends: [plugin, digests, examples, tool_enabled ? tool : []], timeout: 1200,
    suite: path in slow ? 'slow' : path.split('/')[0])
endforeach
