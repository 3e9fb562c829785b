suites += {
  'power/faults': check_dep,
  'power/endings': check_dep,
  'power/control': check_dep,
  'power/sequence': check_dep,
}
