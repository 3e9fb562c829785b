// A display controller with planes, inside the test's own process, so that the plane route can run
// under the sanitizers. A suite that links it gets its own copy of the plugin, with this in place
// of the KMS back end: `device=auto` opens it.
#pragma once

#include <atomic>
#include <cstdint>

namespace lvds::test {

struct FakeCard {
  // Registers that plugin, and returns what its cards have done.
  static FakeCard& install();

  std::atomic<int> plane_refreshes = 0;
  std::atomic<int> drawn_refreshes = 0;
  // Frames that their owner wrote to, or freed, while they were on a plane.
  std::atomic<int> spoiled_frames = 0;
  std::atomic<uint32_t> first_pixel = 0;  // of the video on show, as four bytes
};

}  // namespace lvds::test
