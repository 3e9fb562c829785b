# SPDX-License-Identifier: LGPL-2.1-or-later
suites += {
  'power/faults': check_dep,
  'power/endings': check_dep,
  'power/old_kernel': [check_dep, declare_dependency(link_args: '-Wl,--wrap=ioctl,--wrap=syscall')],
  'power/control': check_dep,
  'power/sequence': check_dep,
}
