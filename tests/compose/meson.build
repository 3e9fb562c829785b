suites += {
  'compose/copy': fake_card_dep,
  'compose/plan': check_dep,
  'compose/idle': [picture_dep, check_dep],
}
