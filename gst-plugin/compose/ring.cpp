// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/ring.h"

namespace lvds {

Ring::Ring(size_t slots) : slots_(slots) {
  for (Slot& slot : slots_) free_.push_back(&slot);
}

std::shared_ptr<Slot> Ring::take(bool waits) {
  std::unique_lock<std::mutex> lock(mutex_);
  freed_.wait(lock, [&] { return !waits || closed_ || !free_.empty(); });

  if (free_.empty()) return nullptr;
  Slot* slot = free_.back();
  free_.pop_back();
  lock.unlock();
  return {slot, [ring = shared_from_this()](Slot* used) {
            const std::lock_guard guard(ring->mutex_);
            ring->free_.push_back(used);
            ring->freed_.notify_one();
          }};
}

void Ring::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  freed_.notify_all();
}

}  // namespace lvds
