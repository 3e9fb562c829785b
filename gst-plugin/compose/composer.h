// SPDX-License-Identifier: LGPL-2.1-or-later
// Makes one refresh: has its recipe decided once, and then carried out by the display or the CPU.
#pragma once

#include "compose/offloader.h"

namespace lvds {

class Composer {
 public:
  Composer(const PanelConfig& config, const Output& output, Offload offload, Warn warn);

  // While the lamp must stay at `full_duty`, OPC rests.
  Drawn compose(const Job& job, const std::shared_ptr<Slot>& slot, bool full_duty);

  // See Drawer::discharge().
  std::shared_ptr<ext::Surface> discharge(const Mode& mode, int64_t refresh,
                                          const std::shared_ptr<Slot>& slot);

  [[nodiscard]] const Offloader& offloader() const { return offloader_; }

 private:
  void tell_route(const Picture& picture, const Offloader::Result& result);
  Survey survey(const Job& job, const Layout& layout, bool full_duty);

  const Profile& profile_;
  const Output output_;
  const Offload offload_;
  const Warn warn_;
  Director director_;
  Offloader offloader_;
  Drawer drawer_;
  bool on_plane_ = true;  // the last refresh, or the first for all that is known
  std::shared_ptr<const std::string> reason_;
  std::pair<std::string, std::vector<const char*>> reason_parts_;
  std::vector<const char*> warned_;
  uint64_t bytes_read_ = 0;
};

}  // namespace lvds
