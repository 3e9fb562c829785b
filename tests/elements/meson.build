suites += {
  'elements/clips': check_dep,
  'elements/manual': check_dep,
  'elements/playbin': check_dep,
  'elements/programs': check_dep,
  'elements/stress': check_dep,
  'elements/transport': check_dep,
}
slow += 'elements/clips'
