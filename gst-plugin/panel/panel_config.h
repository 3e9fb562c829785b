// SPDX-License-Identifier: LGPL-2.1-or-later
// A panel on a board, with the link between them: all that is known before any device is.
#pragma once

#include "panel/board.h"

namespace lvds {

struct PanelConfig {
  Profile profile;
  Board board;
  Link link;
  SignalSet wired;  // the signals that the sink drives or reads
  // A console starts the link again when the sink is gone, so the supply has to stay on.
  bool console_takes_link = false;
};

}  // namespace lvds
