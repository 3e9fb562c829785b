suites += {
  'wire/framed': check_dep,
  'wire/wire': check_dep,
}
