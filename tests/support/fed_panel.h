// SPDX-License-Identifier: LGPL-2.1-or-later
// A sink on a FIFO whose reader is the test: a device that takes a refresh only when told to. So
// delays are counted in refreshes, whatever the machine's load.
#pragma once

#include <gst/check/gstharness.h>

#include <optional>

#include "tests/support/rig.h"

namespace lvds::test {

class FedPanel {
 public:
  static constexpr int kSide = 64;

  FedPanel();
  // What a sink needs to play on this panel.
  [[nodiscard]] std::string properties() const;
  // The colour at the centre of the next refresh; nothing if the sink has closed the FIFO.
  std::optional<uint32_t> take();
  // How many refreshes go by up to the first with this colour, that one included.
  int refreshes_until(uint32_t colour);
  // Takes all that comes meanwhile, as a device does; at most one refresh in each `period`.
  void run_free(const std::function<void()>& work, std::chrono::milliseconds period = {});
  // From now on the FIFO holds less than a refresh.
  void shrink();
  void close_reader() { fifo_ = ext::Fd(); }

  TempDir folder;

 private:
  ext::Fd fifo_;
};

// The same, with a supply and a backlight that are bits of a file, and short delays.
struct WiredPanel : FedPanel {
  static constexpr int kLit = 3;

  WiredPanel();
  // An element named "sink", which writes a trace.
  [[nodiscard]] std::string sink(const std::string& more) const;
  [[nodiscard]] int levels() const;
  // By the lines and the trace, the panel came up once and went down in order.
  void check_one_cycle() const;
};

// A sink whose upstream is the test, and says that it is live.
class FedSink {
 public:
  FedSink(FedPanel& panel, const std::string& properties, const std::string& rate = "15/1");
  ~FedSink();
  FedSink(const FedSink&) = delete;
  FedSink& operator=(const FedSink&) = delete;

  // A frame of one colour.
  void push(uint32_t colour, GstClockTime pts = GST_CLOCK_TIME_NONE,
            GstClockTime duration = GST_CLOCK_TIME_NONE) const;
  // Pushes it, and returns when it is drawn.
  void push_and_draw(uint32_t colour, GstClockTime pts = GST_CLOCK_TIME_NONE) const;
  void flush() const;
  [[nodiscard]] double stat(const char* field) const;

  GstHarness* harness;
  GstElement* sink;
  ObjectRef<GstBus> bus;

 private:
  FedPanel& panel_;
};

}  // namespace lvds::test
