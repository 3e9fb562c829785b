# SPDX-License-Identifier: LGPL-2.1-or-later
suites += {
  'orc/bytes': check_dep,
  'orc/orc': check_dep,
}
