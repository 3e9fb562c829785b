suites += {
  'orc/orc': check_dep,
}
