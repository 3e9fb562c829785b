# These suites need the guest's drivers, so tests/kernel/run starts them, and `meson test` does not.
if not drm_dep.found()
  subdir_done()
endif

guest_lib = static_library('guest',
  'card.cpp',
  'dma_device.cpp',
  'lines.cpp',
  'player.cpp',
  'vivid.cpp',
  dependencies: check_dep,
  override_options: test_options,
  build_by_default: false,
)
foreach suite : ['backlight', 'board', 'dmabuf', 'fbdev', 'kms', 'power', 'stream', 'tool', 'v4l2']
  executable(suite, suite + '_test.cpp',
    link_with: guest_lib,
    dependencies: check_dep,
    override_options: test_options,
    build_by_default: false,
  )
endforeach
