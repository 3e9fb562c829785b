# SPDX-License-Identifier: LGPL-2.1-or-later
guardian = executable('lvds-guardian', 'main.cpp',
  dependencies: core_dep,
  install: true,
  install_dir: helper_subdir,
)
# systemd runs each program in this folder with "pre" before a suspend, and with "post" after it.
install_symlink('gst-lvds', install_dir: 'lib/systemd/system-sleep',
  pointing_to: '../../..' / helper_subdir / 'lvds-guardian')
