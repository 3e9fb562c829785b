// SPDX-License-Identifier: LGPL-2.1-or-later
// The ring of refresh buffers. A slot comes back by itself when its last user lets go.
#pragma once

#include <condition_variable>
#include <mutex>

#include "ext/device.h"
#include "ext/thread.h"
#include "planes/plane_copy.h"
#include "wire/raster.h"

namespace lvds {

struct Slot {
  std::unique_ptr<ext::Surface> surface;  // made when it is first drawn in
  size_t row_bytes = 0;
  std::optional<std::pair<Mode, RasterPhase>> blanking;  // what its blanking was written for
  PlaneCopy copy;  // used in place of the surface where a plane shows a copy of the frame
};

class Ring : public std::enable_shared_from_this<Ring> {
 public:
  explicit Ring(size_t slots);

  // Waits for a free slot. After close(), it gives null rather than wait.
  std::shared_ptr<Slot> acquire() { return take(true); }
  std::shared_ptr<Slot> try_acquire() { return take(false); }

  void close();

 private:
  std::shared_ptr<Slot> take(bool waits);

  std::vector<Slot> slots_;
  ext::UrgentMutex mutex_;  // guards the members below; a leaf lock
  std::condition_variable freed_;
  std::vector<Slot*> free_;  // used from the back: the last one freed may still be in the cache
  bool closed_ = false;
};

}  // namespace lvds
