suites += {
  'compose/plan': check_dep,
  'compose/idle': [picture_dep, check_dep],
}
