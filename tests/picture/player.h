// SPDX-License-Identifier: LGPL-2.1-or-later
// Plays frames through lvdssink with sync=false, and gives back what the panel was sent.
#pragma once

#include "tests/picture/panel.h"
#include "tests/picture/video.h"
#include "tests/support/pipeline.h"

namespace lvds::test {

struct Capture {
  [[nodiscard]] int refreshes() const { return static_cast<int>(bytes.size() / refresh_bytes); }
  [[nodiscard]] Image refresh(int index) const;
  // The mean of `count` refreshes.
  [[nodiscard]] Image mean(int first, int count) const;

  Panel panel;
  std::string bytes;
  int columns = 0;
  size_t refresh_bytes = 0;
  std::vector<double> duty;  // of each refresh of playing video, in percent
};

// The duty at the start of each refresh of a trace file.
std::vector<double> duties_in(const std::string& trace);

// Frames and changes are listed first, and then played once. An error is thrown.
class Player {
 public:
  explicit Player(Panel panel, std::string properties = "");

  // It follows the frame before it, and lasts `periods` of the video's frame rate.
  Player& add(const Video& video, BufferRef buffer, int periods = 1);
  Player& add(const Video& video, const Image& samples, int periods = 1);
  Player& add(const Image& rgb, int periods = 1) { return add(rgb_video(rgb), rgb, periods); }

  // These happen while playing, just before the next frame that is added reaches the sink.
  Player& then(const std::function<void(GstElement* sink)>& action);
  Player& set(const std::string& property, const std::string& value);
  Player& tag(const std::string& orientation);

  // Takes the video from a gst-launch line.
  Player& from(const std::string& source);

  // To a device whose bytes are not kept.
  void play_to(const std::string& device);
  // To a capture file.
  Capture play();
  // To a capture file, on the clock, without ever going from PAUSED to PLAYING.
  Capture pause(const std::function<void(Pipeline&)>& meanwhile);
  // To the virtual panel; the result is its PNG.
  Image snapshot();

  // After playing.
  [[nodiscard]] const Pipeline& pipeline() const { return *pipeline_; }
  [[nodiscard]] std::string trace() const { return folder_.path("trace.vcd"); }

 private:
  struct Frame {
    std::string caps;
    BufferRef buffer;
  };
  void load(const std::string& device);
  void stop();
  [[nodiscard]] Capture captured() const;

  Panel panel_;
  std::string properties_;
  std::string source_ = "appsrc name=src";
  TempDir folder_;
  std::vector<Frame> frames_;
  std::multimap<size_t, std::function<void(GstElement*)>> actions_;
  GstClockTime end_ = 0;
  size_t arrived_ = 0;
  std::unique_ptr<Pipeline> pipeline_;
};

// Waits until the panel has been sent `count` more refreshes.
void await_refreshes(const Pipeline& pipeline, int count);

// The first refresh of one frame.
Image shown(const Panel& panel, const Video& video, const Image& samples,
            const std::string& properties = "");
Image shown(const Panel& panel, const Image& rgb, const std::string& properties = "");

}  // namespace lvds::test
