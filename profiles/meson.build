# SPDX-License-Identifier: LGPL-2.1-or-later
profiles = [
  'cmo-v216b1-ln1.panel',
  'cmo-v315b3-ln3.panel',
  'lg-lc320wud.panel',
  'samsung-lsc460hj03.panel',
  'samsung-lta230an03.panel',
]
# The copies let the plugin find its profiles when it is run from the build folder.
foreach profile : profiles
  configure_file(input: profile, output: profile, copy: true)
endforeach
install_data(profiles, install_dir: profile_subdir)
subdir('linux')
install_subdir('boards', install_dir: get_option('datadir') / 'gst-lvds')
