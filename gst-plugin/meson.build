# The pixel kernels need neither GLib nor GStreamer, so that they cross-compile on their own.
kernels_lib = static_library('lvds-kernels',
  'picture/colour.cpp',
  'picture/colour_kernels.cpp',
  'picture/dither.cpp',
  'picture/geometry.cpp',
  'picture/grey_curve.cpp',
  'picture/level_kernels.cpp',
  'picture/opc.cpp',
  'picture/overdrive.cpp',
  'picture/painter.cpp',
  'picture/scale_kernels.cpp',
  'picture/scaler.cpp',
  'picture/scene.cpp',
  'picture/source.cpp',
  'picture/tone_map.cpp',
  'picture/workers.cpp',
  'simd/bit_shuffle.cpp',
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
drm_dep = dependency('libdrm', version: '>= 2.4.112', required: get_option('kms'), include_type: 'system')
core_deps = [gst_deps, kernels_dep, drm_dep, dependency('libpng', include_type: 'system'),
  cpp.find_library('dl', required: false)]

config = configuration_data()
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set_quoted('LVDS_PROFILE_SUBDIR', profile_subdir)
config.set_quoted('LVDS_PROFILE_DIR', get_option('prefix') / profile_subdir)
configure_file(output: 'config.h', configuration: config)

core_lib = static_library('lvds-core',
  'control/dimmer.cpp',
  'control/sequencer.cpp',
  'control/signal_check.cpp',
  'control/trace.cpp',
  'panel/board.cpp',
  'panel/key_file.cpp',
  'panel/link.cpp',
  'panel/mode.cpp',
  'panel/mode_choice.cpp',
  'panel/profile.cpp',
  'panel/profile_reader.cpp',
  'panel/profile_search.cpp',
  'panel/text_file.cpp',
  'picture/subtitles.cpp',
  'picture/video_format.cpp',
  'picture/video_frame.cpp',
  'scanout/board_lines.cpp',
  'scanout/composer.cpp',
  'scanout/dma_frame.cpp',
  'scanout/mode_chooser.cpp',
  'scanout/plan.cpp',
  'scanout/play_clock.cpp',
  'scanout/power.cpp',
  'scanout/ring.cpp',
  'scanout/scanout.cpp',
  'scanout/schedule.cpp',
  'scanout/setup.cpp',
  'scanout/snapshot.cpp',
  'scanout/timeline.cpp',
  'scanout/timings.cpp',
  'scanout/treatment.cpp',
  'scanout/virtual_panel.cpp',
  'wire/lane_bits.cpp',
  'wire/raster.cpp',
  'wire/receiver.cpp',
  'wire/row_writer.cpp',
  'wire/rsds_drivers.cpp',
  ext_sources,
  drm_dep.found() ? kms_sources : no_kms_sources,
  include_directories: includes,
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
)
core_dep = declare_dependency(link_with: core_lib, dependencies: core_deps)

plugin = shared_module('gstlvds',
  'elements/decoder.cpp',
  'elements/enums.cpp',
  'elements/lvdsdec.cpp',
  'elements/lvdssink.cpp',
  'elements/messages.cpp',
  'elements/plugin.cpp',
  'elements/sink.cpp',
  'elements/sink_interfaces.cpp',
  'elements/sink_negotiation.cpp',
  'elements/sink_properties.cpp',
  dependencies: core_dep,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)
