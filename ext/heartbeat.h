// SPDX-License-Identifier: LGPL-2.1-or-later
// A page that a player shares with its guardian, which shows whether the player still runs.
//
// Ctrl-Z, a debugger or a freezer stops a process without ending it. The guardian then takes the
// panel over in one atomic step, so the two never raise and lower the lines against each other.
#pragma once

#include <atomic>

#include "ext/fd.h"

namespace lvds::ext {

class Heartbeat {
 public:
  Heartbeat();
  // The guardian's end, from descriptor().
  explicit Heartbeat(Fd shared);

  [[nodiscard]] const Fd& descriptor() const { return file_; }

  // The player's side. beat() is false once the guardian has taken over.
  [[nodiscard]] bool beat();
  // Waits until the guardian has done, and beats again. Data stays held until allow_data().
  void take_back();
  void allow_data() { holds_data_ = false; }
  [[nodiscard]] bool lets_data_flow() const;
  // From now on the link is not as the player found it.
  void note_link_taken() { page_.link_taken = 1; }

  // The guardian's side.
  [[nodiscard]] uint32_t count() const { return page_.count; }
  // False if the player has beaten since `count`, or has not yet taken the panel back.
  [[nodiscard]] bool take_over(uint32_t count);
  void finish_take_over();
  [[nodiscard]] bool is_link_taken() const { return page_.link_taken != 0; }

 private:
  struct Page {
    std::atomic<uint32_t> count;
    std::atomic<uint32_t> link_taken;
  };

  Fd file_;
  Mapping memory_{file_, sizeof(Page), 0, "the guardian's page"};
  Page& page_ = *reinterpret_cast<Page*>(memory_.data());
  std::atomic<bool> holds_data_ = false;
};

}  // namespace lvds::ext
