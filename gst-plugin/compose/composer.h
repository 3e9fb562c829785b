// Makes one refresh: has its recipe decided once, and then carried out by the display or the CPU.
#pragma once

#include "compose/drawer.h"

namespace lvds {

class Composer {
 public:
  Composer(const Hookup& hookup, const Output& output, Warn warn);

  // While the lamp must stay at `full_duty`, OPC rests.
  Drawn compose(const Job& job, const std::shared_ptr<Slot>& slot, bool full_duty);

  // See Drawer::discharge().
  std::shared_ptr<ext::Surface> discharge(const Mode& mode, int64_t refresh,
                                          const std::shared_ptr<Slot>& slot);

 private:
  std::shared_ptr<ext::Surface> scan_out_directly(const Picture& picture, const Recipe& recipe);

  const Profile& profile_;
  const Output output_;
  Director director_;
  Drawer drawer_;
  uint64_t import_from_ = 0;  // after a refusal, the id of the picture to try again with
};

}  // namespace lvds
