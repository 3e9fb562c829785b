#include "compose/frame_returns.h"

namespace lvds {

std::shared_ptr<ext::Surface> FrameReturns::holding(std::unique_ptr<ext::Surface> surface,
                                                    std::shared_ptr<const void> frame) {
  if (!courier_) courier_.emplace("lvds-release");
  ext::Surface* shown = surface.get();
  return {shown, [self = shared_from_this(), loan = Loan{std::move(frame), std::move(surface)}](
                     ext::Surface*) mutable { self->add(std::move(loan)); }};
}

void FrameReturns::add(Loan loan) {
  {
    const std::lock_guard lock(mutex_);
    spent_.push_back(std::move(loan));
    any_ = true;
  }
  if (closed_) send_back();
}

void FrameReturns::let_go() {
  while (any_) {
    Loan loan;  // before the lock, so that it goes after it
    const std::lock_guard lock(mutex_);
    if (spent_.empty()) return;
    loan = std::move(spent_.front());
    spent_.erase(spent_.begin());
    any_ = !spent_.empty();
  }
}

void FrameReturns::collect() {
  expected_ = false;
  let_go();
}

void FrameReturns::send_back() {
  if (any_ && (closed_ || !expected_) && courier_) courier_->post([this] { let_go(); });
}

void FrameReturns::close() {
  closed_ = true;
  send_back();
}

}  // namespace lvds
