# SPDX-License-Identifier: LGPL-2.1-or-later
core_sources += files(
  'plane_copy.cpp',
  'plane_plan.cpp',
)
