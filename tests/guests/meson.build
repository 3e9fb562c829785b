# SPDX-License-Identifier: LGPL-2.1-or-later
# These suites need a guest's drivers, so each folder's `run` starts them, and `meson test` does not.
if drm_dep.found()
  subdir('virtual')
  subdir('planes')
endif
