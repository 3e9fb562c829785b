# SPDX-License-Identifier: LGPL-2.1-or-later
suites += {
  'scanout/linger': check_dep,
  'scanout/starve': check_dep,
  'scanout/footprint': check_dep,
  'scanout/output': check_dep,
}
