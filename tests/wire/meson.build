# SPDX-License-Identifier: LGPL-2.1-or-later
suites += {
  'wire/framed': check_dep,
  'wire/wire': check_dep,
}
