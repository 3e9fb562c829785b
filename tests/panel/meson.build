# SPDX-License-Identifier: LGPL-2.1-or-later
suites += {'panel/refresh': check_dep}
if tool_enabled
  suites += {
    'panel/auto': tool_dep,
    'panel/datasheet': tool_dep,
    'panel/profile': tool_dep,
    'panel/saved_files': tool_dep,
  }
endif
