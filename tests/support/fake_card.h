// SPDX-License-Identifier: LGPL-2.1-or-later
// A display controller with planes, inside the test's own process, so that the plane route can run
// under the sanitizers. A suite that links it gets its own copy of the plugin, with this in place
// of the KMS back end: `device=auto` opens it.
#pragma once

#include <atomic>
#include <string>
#include <vector>

namespace lvds::test {

struct FakeCard {
  // Registers that plugin, and returns what its cards have done.
  static FakeCard& install();

  // For cards that are opened from now on: their planes cannot be told a YUV matrix.
  bool has_fixed_matrix = false;

  std::atomic<int> plane_refreshes = 0;
  std::atomic<int> drawn_refreshes = 0;
  // Frames that their owner wrote to, or freed, while they were on a plane.
  std::atomic<int> spoiled_frames = 0;

  // Of the NV12 frame that is on a plane: those of luma and then of chroma, with no padding.
  std::vector<std::string> nv12_rows();
};

}  // namespace lvds::test
