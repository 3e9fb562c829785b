#include "ext/kms/flipper.h"

#include <poll.h>
#include <unistd.h>

#include <utility>

#include "ext/kms/stack.h"

namespace lvds::ext::kms {
namespace {

using namespace std::chrono_literals;

constexpr auto kDead = 3s;
// Under the shortest time for which a kernel waits for a flip's blank.
constexpr auto kSlow = 90ms;
// A plain wait is woken at each blank on the way. From this many on, an event costs less.
constexpr int kBlanksForEvent = 3;

}  // namespace

Error Flipper::dead() const {
  return {ETIMEDOUT, card_.path + " does not finish a flip. Check the device and dmesg."};
}

void Flipper::flip(Request& request) {
  // A fence, not an event: on a shared descriptor the events are the application's.
  int32_t fence = -1;
  request.set(route_.crtc, "OUT_FENCE_PTR", reinterpret_cast<uintptr_t>(&fence));
  // EBUSY: the application has a commit of its own pending, so this one waits its turn.
  if (!request.commit(card_, DRM_MODE_ATOMIC_NONBLOCK) &&
      (errno != EBUSY || !request.commit(card_, 0))) {
    throw system_error("flip on " + card_.path, commit_cure());
  }
  if (const Fd flipped(fence); flipped && !flipped.wait(POLLIN, kDead)) throw dead();
}

// The kernel gives up on such a flip with no error. A long one may also be this process having been
// stopped, so the card is dead only if it has no blanks either, or does it twice in a row.
void Flipper::flip_blocking(const Request& request) {
  const auto start = std::chrono::steady_clock::now();
  if (!request.commit(card_, 0)) throw system_error("flip on " + card_.path, commit_cure());
  const auto took = std::chrono::steady_clock::now() - start;
  if (std::exchange(stalled_, took > kDead) && stalled_) throw dead();
  if (took > kSlow && !wait_for_blanks(1) && errno == EBUSY) throw dead();
}

// An earlier one may still come, if its wait was given up.
bool Flipper::wait_for_last_event() const {
  drm_event_vblank event{};
  while (event.user_data != events_) {
    if (!card_.fd.wait(POLLIN, kDead) || read(card_.fd.get(), &event, sizeof event) <= 0)
      return false;
  }
  return true;
}

// For one blank, it fails with EBUSY after 3 s without it.
bool Flipper::wait_for_blanks(int count) {
  const bool by_event = count >= kBlanksForEvent && route_.caps.whole_screen;
  drm_wait_vblank wait{};
  wait.request.type =
      static_cast<drm_vblank_seq_type>(_DRM_VBLANK_RELATIVE | (by_event ? _DRM_VBLANK_EVENT : 0) |
                                       route_.crtc_index << _DRM_VBLANK_HIGH_CRTC_SHIFT);
  wait.request.sequence = count;
  if (by_event) wait.request.signal = ++events_;
  return has_blanks_ =
             card_.fd.control(DRM_IOCTL_WAIT_VBLANK, &wait) && (!by_event || wait_for_last_event());
}

}  // namespace lvds::ext::kms
