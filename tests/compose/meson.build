# SPDX-License-Identifier: LGPL-2.1-or-later
suites += {
  'compose/copy': fake_card_dep,
  'compose/plan': check_dep,
  'compose/idle': [picture_dep, check_dep],
}
