suites += {
  'wire/wire': check_dep,
}
