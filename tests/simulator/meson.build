# SPDX-License-Identifier: LGPL-2.1-or-later
suites += {
  'simulator/receiver': check_dep,
}
