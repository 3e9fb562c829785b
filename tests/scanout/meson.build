suites += {
  'scanout/linger': check_dep,
  'scanout/starve': check_dep,
  'scanout/footprint': check_dep,
  'scanout/output': check_dep,
}
