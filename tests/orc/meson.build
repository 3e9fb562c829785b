suites += {
  'orc/bytes': check_dep,
  'orc/orc': check_dep,
}
