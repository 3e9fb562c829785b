// SPDX-License-Identifier: LGPL-2.1-or-later
// The guardian: a process that shares the lines and the link, and takes the panel down in order if
// the player dies, or is stopped while only it can feed the link. This is the player's side.
#pragma once

#include "ext/heartbeat.h"
#include "power/guardian_config.h"

namespace lvds {

inline constexpr std::chrono::seconds kLongestPowerDown{30};

class Guardian {
 public:
  // Throws an Error that says why it cannot start.
  explicit Guardian(GuardianConfig config);
  // Sends it away, and returns when it has let go of everything.
  ~Guardian();
  Guardian(const Guardian&) = delete;
  Guardian& operator=(const Guardian&) = delete;

  [[nodiscard]] const std::shared_ptr<ext::Heartbeat>& heartbeat() const { return heartbeat_; }

  // Returns when the guardians of dead players have done their work.
  static void wait_for_others();

 private:
  const std::shared_ptr<ext::Heartbeat> heartbeat_ = std::make_shared<ext::Heartbeat>();
  ext::Fd socket_;
};

}  // namespace lvds
