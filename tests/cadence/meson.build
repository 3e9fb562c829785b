# SPDX-License-Identifier: LGPL-2.1-or-later
cadence_lib = static_library('cadence', 'cadence.cpp',
  dependencies: check_dep, override_options: test_options)
cadence_dep = declare_dependency(link_with: cadence_lib, dependencies: check_dep)

suites += {
  'cadence/live': check_dep,
  'cadence/rate': check_dep,
  'cadence/hour': cadence_dep,
  'cadence/timing': cadence_dep,
}
slow += 'cadence/hour'
