// SPDX-License-Identifier: LGPL-2.1-or-later
// Plays one item after another on a panel that stays up, and obeys `control` meanwhile.
#pragma once

#include <atomic>
#include <chrono>
#include <set>

#include "ext/fd.h"
#include "tool/play/control_socket.h"
#include "tool/sink_host.h"

namespace lvds::tool {

struct SignOptions {
  Properties properties;
  std::chrono::duration<double> still;
  std::chrono::duration<double> stall;
  double volume = 1;
  std::string audio_sink;  // as gst-launch-1.0 has it; empty for playbin's choice
};

class Sign {
 public:
  struct Outcome {
    bool played = false;
    int step = 0;  // to the item that was asked for; 0 where none was
  };

  explicit Sign(SignOptions options);

  [[nodiscard]] GstElement* sink() const { return sink_.get(); }
  // Tells why an item does not play. Only an error of the sink or its device is thrown.
  Outcome play(const std::string& item);
  // Once for each item and cause.
  void warn(const std::string& item, const std::string& text);
  // Serves the control socket for a moment.
  void idle();
  // Takes the panel down.
  void finish();
  // One request of `control`. Returns the data of the answer.
  std::string obey(const Words& words);

 private:
  using Clock = std::chrono::steady_clock;
  static void stop_and_unref(GstElement* pipeline);
  using Pipeline = Owned<GstElement, stop_and_unref>;

  // What the streaming threads have seen of the item.
  struct Progress {
    std::atomic<int64_t> frames = 0;
    std::atomic<int64_t> sounds = 0;
    std::atomic<GstClockTime> last_pts = GST_CLOCK_TIME_NONE;
    std::atomic<GstClockTime> hold = 0;  // how long the sink may wait with the last frame
  };

  void watch_streams();
  void run_item(bool& played);
  void stop_item();
  [[nodiscard]] bool waits_for_panel() const;
  bool take_news(GstClockTime timeout);
  void show_black();
  [[nodiscard]] GstElement* active_sink() const;
  [[nodiscard]] GstElement* active_pipeline() const {
    return is_black_ ? black_.get() : player_.get();
  }
  void set(const std::string& name, const std::string& value);
  [[nodiscard]] std::string stats() const;
  [[nodiscard]] std::string screenshot() const;

  const SignOptions options_;
  Progress progress_;
  ObjectRef<GstElement> sink_;
  // For an item with no picture. It takes the panel over from the other, as that lingers.
  ObjectRef<GstElement> black_sink_;
  ext::Fd pipe_;  // where the item is one
  Pipeline player_;
  Pipeline black_;

  std::string item_;

  bool is_black_ = false;
  bool is_paused_ = false;
  bool has_ended_ = false;

  int step_ = 0;
  Properties deferred_;  // only a running sink can say whether its panel takes a value

  std::set<std::string> told_;
};

}  // namespace lvds::tool
