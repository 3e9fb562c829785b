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
})
# Tests are not timed, and compile much faster so.
test_options = ['optimization=1']

support_lib = static_library('support',
  'support/files.cpp',
  'support/pipeline.cpp',
  'support/signals.cpp',
  dependencies: test_deps,
  override_options: test_options,
)
support_dep = declare_dependency(link_with: support_lib, dependencies: test_deps)

check_lib = static_library('check', 'support/check.cpp', dependencies: test_deps)
glib_locks = static_library('glib-locks', 'sanitize/glib_locks.cpp', dependencies: test_deps)
check_dep = declare_dependency(link_with: check_lib, dependencies: support_dep,
  link_whole: get_option('b_sanitize') == 'thread' ? glib_locks : [])

subdir('check')
subdir('picture')
subdir('bench')
subdir('kernel')
if tool_enabled
  subdir('tool')
endif
