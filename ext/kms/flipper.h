// Keeps time with a CRTC: commits a flip and waits for it, or waits for blanks.
#pragma once

#include "ext/kms/route.h"

namespace lvds::ext::kms {

// Each call returns as a refresh starts. A flip throws an Error if it fails or the card is dead.
class Flipper {
 public:
  explicit Flipper(const Route& route) : route_(route), card_(*route.card) {}

  // One of the kernel's workers finishes it, and the card is free for other commits meanwhile.
  void flip(Request& request);
  // At half the cost, but no other commit or test gets through until it returns.
  void flip_blocking(const Request& request);

  // False where the driver does not tell of them.
  bool wait_for_blanks(int count);
  [[nodiscard]] bool has_blanks() const { return has_blanks_; }

 private:
  [[nodiscard]] Error dead() const;
  [[nodiscard]] bool wait_for_last_event() const;

  const Route& route_;
  const Card& card_;
  unsigned long events_ = 0;  // asked for so far; each carries its number
  bool has_blanks_ = false;
  bool stalled_ = false;  // the last blocking flip
};

}  // namespace lvds::ext::kms
