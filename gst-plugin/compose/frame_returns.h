// Gives the frames that have left a plane back to their owner. That runs the owner's code, which
// the presenting thread, the last to hold them, must not. So a spent frame waits here, for the
// streaming thread to collect it or, at the cost of a wake-up, to be sent back on another.
#pragma once

#include "ext/courier.h"
#include "ext/device.h"

namespace lvds {

class FrameReturns : public std::enable_shared_from_this<FrameReturns> {
 public:
  // The same surface, which keeps `frame` for as long as it is in use. From one thread at a time.
  std::shared_ptr<ext::Surface> holding(std::unique_ptr<ext::Surface> surface,
                                        std::shared_ptr<const void> frame);

  // Its caller will call collect(), and waits for no buffer until then.
  void expect_collection() { expected_ = true; }
  void collect();
  // Unless a collection is expected. It does not wait.
  void send_back();
  // From now on no frame waits.
  void close();

 private:
  struct Loan {
    std::shared_ptr<const void> frame;  // first, so that it goes last
    std::unique_ptr<ext::Surface> surface;
  };

  void add(Loan loan);
  void let_go();

  std::atomic<bool> expected_ = false;
  std::atomic<bool> closed_ = false;
  std::atomic<bool> any_ = false;  // in spent_
  ext::UrgentMutex mutex_;         // guards spent_; a leaf lock
  std::vector<Loan> spent_;
  std::optional<ext::Courier> courier_;  // after all that its work uses
};

}  // namespace lvds
