guardian = executable('lvds-guardian', 'main.cpp',
  dependencies: core_dep,
  override_options: quick_options,
  install: true,
  install_dir: helper_subdir,
)
