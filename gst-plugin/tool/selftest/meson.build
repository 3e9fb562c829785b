# SPDX-License-Identifier: LGPL-2.1-or-later
tool_sources += files(
  'power_steps.cpp',
  'trial.cpp',
)
