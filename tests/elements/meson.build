# SPDX-License-Identifier: LGPL-2.1-or-later
suites += {
  'elements/clips': check_dep,
  'elements/crossings': check_dep,
  'elements/defaults': check_dep,
  'elements/log': fake_card_dep,
  'elements/manual': check_dep,
  'elements/paths': check_dep,
  'elements/playbin': check_dep,
  'elements/programs': check_dep,
  'elements/ranges': check_dep,
  'elements/standby': check_dep,
  'elements/stress': fake_card_dep,
  'elements/transport': check_dep,
}
slow += 'elements/clips'
