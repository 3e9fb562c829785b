// The state and behaviour of lvdssink, behind its GObject shell.
#pragma once

#include <gst/video/gstvideosink.h>

#include "elements/messages.h"
#include "scanout/scanout.h"

namespace lvds {

struct SinkValues {
  Settings settings;
  Controls controls;
};

class Sink {
 public:
  explicit Sink(GstBaseSink* base);

  // From any thread. Controls take effect at once, and settings at the next start.
  void change(const std::function<void(SinkValues&)>& edit);
  SinkValues values();
  StructureRef stats();
  void expose();
  void interrupt(bool interrupted);
  // How much earlier than their time frames are asked for.
  [[nodiscard]] GstClockTime lead() const { return lead_; }

  // From state changes.
  void start();
  void pause();
  void stop();

  // From the streaming thread.
  void set_caps(GstCaps* caps);
  GstFlowReturn show(GstBuffer* buffer, bool preroll);
  GstFlowReturn finish();
  void on_event(GstEvent* event);
  void release_buffers();
  // The size that subtitles should be drawn for; empty before the start.
  Rect window();

 private:
  std::shared_ptr<Scanout> scanout();
  PictureTime time_of(GstBuffer* buffer, bool on_clock) const;
  template <typename Wait>
  GstFlowReturn keep_trying(Wait wait);
  [[nodiscard]] GstElement* element() const { return GST_ELEMENT_CAST(base_); }

  GstBaseSink* base_;
  std::atomic<GstClockTime> lead_ = 0;

  // Lock order: this, then the scan-out's. It is never held while a message is posted.
  std::mutex mutex_;
  SinkValues values_;
  std::shared_ptr<Scanout> scanout_;
  StructureRef last_stats_;
  std::optional<Mode> chosen_;

  // The streaming thread's.
  std::shared_ptr<const VideoFormat> format_;
  DeviceMode mode_;
  GstVideoOrientationMethod tagged_ = GST_VIDEO_ORIENTATION_IDENTITY;
};

}  // namespace lvds

struct GstLvdsSink {
  GstVideoSink parent;
  lvds::Sink* sink;
  GList* channels;  // of GstColorBalanceChannel
};

inline lvds::Sink& lvds_sink_of(gpointer object) {
  return *static_cast<GstLvdsSink*>(object)->sink;
}
