# SPDX-License-Identifier: LGPL-2.1-or-later
kernel_sources = []
stream_sources = []
core_sources = []
foreach folder : [
  'simd', 'panel', 'wire', 'picture', 'planes', 'power', 'simulator', 'compose', 'cadence', 'scanout',
  'elements',
]
  subdir(folder)
endforeach

# The pixel kernels need neither GLib nor GStreamer, so that they cross-compile on their own.
kernels_lib = static_library('lvds-kernels', kernel_sources,
  cpp_args: kernel_args,
  include_directories: includes,
  dependencies: hwy_dep,
  gnu_symbol_visibility: 'hidden',
)
kernels_dep = declare_dependency(
  link_with: [kernels_lib, orc_lib],
  include_directories: includes,
  dependencies: [hwy_dep, orc_dep, threads_dep],
)
if get_option('kernels_only')
  subdir_done()
endif

gst_deps = []
foreach name : ['', '-base', '-video', '-allocators']
  gst_deps += dependency('gstreamer@0@-1.0'.format(name), version: '>= 1.20', include_type: 'system')
endforeach
drm_dep = dependency('libdrm', version: '>= 2.4.109', required: get_option('kms'), include_type: 'system')
core_deps = [gst_deps, kernels_dep, drm_dep, dependency('libpng', include_type: 'system'),
  cpp.find_library('dl', required: false)]

helper_subdir = get_option('libexecdir') / 'gst-lvds'
plugin_subdir = get_option('libdir') / 'gstreamer-1.0'
config = configuration_data()
config.set_quoted('LVDS_PLUGIN_SUBDIR', plugin_subdir)
config.set_quoted('LVDS_HELPER_SUBDIR', helper_subdir)
config.set_quoted('LVDS_HELPER_DIR', get_option('prefix') / helper_subdir)
config.set_quoted('LVDS_CONFIG_FILE',
  get_option('prefix') / get_option('sysconfdir') / 'gst-lvds' / 'lvdssink.conf')
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set_quoted('LVDS_PROFILE_SUBDIR', profile_subdir)
config.set_quoted('LVDS_PROFILE_DIR', get_option('prefix') / profile_subdir)
configure_file(output: 'config.h', configuration: config)

# What passes over every word of a refresh.
stream_lib = static_library('lvds-stream', stream_sources,
  cpp_args: kernel_args,
  include_directories: includes,
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
)
# The rest runs once a refresh at most.
core_lib = static_library('lvds-core', core_sources,
  ext_sources,
  drm_dep.found() ? kms_sources : no_kms_sources,
  cpp_pch: 'pch/common.h',
  link_with: stream_lib,
  include_directories: includes,
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
)
core_dep = declare_dependency(link_with: [core_lib, stream_lib], dependencies: core_deps)

subdir('guardian')
plugin = shared_module('gstlvds', element_sources,
  link_depends: guardian,  # not to link, but so that neither is built without the other
  cpp_pch: 'pch/common.h',
  dependencies: core_dep,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugin_subdir,
)
meson.add_devenv({'GST_PLUGIN_PATH': meson.current_build_dir()})
