suites += {
  'scanout/footprint': check_dep,
  'scanout/output': check_dep,
}
