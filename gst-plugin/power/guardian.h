// The guardian: a process that shares the lines and the link, and takes the panel down in order if
// the player dies. This is the player's side, and the configuration that the two agree on.
#pragma once

#include "ext/device.h"
#include "ext/helper_process.h"
#include "panel/panel_config.h"

namespace lvds {

struct GuardianConfig {
  PanelConfig panel;  // of its profile, only the power rules travel
  ext::LinkHold link;
  bool link_stops_with_player = false;
  std::optional<ext::HostPanel> host;  // where the kernel switches the panel
  std::vector<std::pair<Signal, int>> claims;
};

class Guardian {
 public:
  // Throws an Error that says why it cannot start.
  explicit Guardian(const GuardianConfig& config);
  // Sends it away, and returns when it has let go of everything.
  ~Guardian();
  Guardian(const Guardian&) = delete;
  Guardian& operator=(const Guardian&) = delete;

  // Returns when the guardians of dead players have done their work.
  static void wait_for_others();

 private:
  ext::Fd socket_;
};

// The guardian's side. The descriptors in the result are the message's.
GuardianConfig read_guardian_config(const ext::HelperMessage& message);

}  // namespace lvds
