picture_lib = static_library('picture-support',
  'ideal.cpp',
  'image.cpp',
  'panel.cpp',
  'player.cpp',
  'video.cpp',
  dependencies: support_dep,
  override_options: ['optimization=2'],
)
picture_dep = declare_dependency(link_with: picture_lib, dependencies: support_dep)

foreach name : [
  'colour',
  'dither',
  'format',
  'grey',
  'idle',
  'interlace',
  'opc',
  'overdrive',
  'placement',
  'scale',
  'subtitle',
  'thread',
  'tone',
]
  exe = executable(name, name + '_test.cpp',
    dependencies: [picture_dep, check_dep],
    override_options: test_options,
  )
  test('picture-' + name, exe, env: test_env, timeout: 600, depends: plugin, suite: 'picture')
endforeach
