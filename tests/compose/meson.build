suites += {
  'compose/idle': [picture_dep, check_dep],
}
