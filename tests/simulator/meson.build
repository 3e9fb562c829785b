suites += {
  'simulator/receiver': check_dep,
}
