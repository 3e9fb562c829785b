// SPDX-License-Identifier: LGPL-2.1-or-later
// The real sink playing noise to a Card, and what of it the panel has seen.
#pragma once

#include <map>

#include "tests/fpga/cosim/card.h"
#include "tests/support/pipeline.h"

namespace lvds::test {

class Show {
 public:
  // A frame on the lit panel. `frame` is -1 for a picture that is none of those played.
  struct Run {
    int frame;
    int refreshes;
    double start_ms;
  };

  explicit Show(Card& card, const std::string& options = "", const std::string& link_keys = "");

  // Adds frames to the stream, and starts it if it has not started.
  void play(int frames, int fps);
  // Until the panel shows this frame, or a later one.
  void await_frame(int frame) const;
  // Plays to the end and stops. Returns the error, or "".
  std::string finish();

  [[nodiscard]] std::vector<Run> runs() const;
  // How long after its timestamp the run began.
  [[nodiscard]] double lateness_ms(const Run& run) const;

  Pipeline pipeline;

 private:
  [[nodiscard]] int frame_in(const Probe::Picture& picture) const;

  Card& card_;
  std::map<uint64_t, int> frames_;  // by digest
  std::vector<GstClockTime> times_;
  GstClockTime end_ = 0;
  GstClockTime base_time_ = 0;
};

}  // namespace lvds::test
