suites += {
  'power/control': check_dep,
  'power/sequence': check_dep,
}
