// The state and behaviour of lvdssink, behind its GObject shell.
#pragma once

#include <gst/video/gstvideosink.h>

#include <span>

#include "compose/field_splitter.h"
#include "elements/enums.h"
#include "elements/frame_time.h"
#include "elements/lead.h"
#include "elements/messages.h"
#include "elements/qos_filter.h"
#include "elements/sink_negotiation.h"
#include "scanout/scanout.h"

namespace lvds {

struct SinkValues {
  Settings settings;
  Controls controls;
  Pacing pacing = Pacing::Auto;
  double linger_s = 0;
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
  Lead& lead() { return lead_; }
  // See QosFilter::pass().
  GstEvent* pass_qos(GstEvent* event) { return qos_.pass(event, lead_.get()); }
  Offer offer();

  // From state changes.
  void start();
  void pause();
  void stop();

  // From the streaming thread.
  void set_caps(GstCaps* caps);
  // Runs the base class's chain function, in which the buffer waits for its time and is shown.
  GstFlowReturn receive(GstBuffer* buffer);
  GstFlowReturn show(GstBuffer* buffer, bool preroll);
  // Before a wait that may be long.
  void release_spent_buffers();
  GstFlowReturn finish();
  void on_event(GstEvent* event);
  void release_buffers();

 private:
  std::shared_ptr<Scanout> scanout();
  Controls controls();
  void follow_mode(Scanout& running);
  Pacer pacer_for(const Scanout& running);
  bool is_live();
  [[nodiscard]] bool frames_outlast_lead() const;
  GstFlowReturn send(const std::vector<FramePictures>& frames);
  GstFlowReturn send(std::span<const Picture> fields);
  PictureTime time_of(GstBuffer* buffer, bool on_clock) const;
  template <typename Wait>
  GstFlowReturn keep_trying(Wait wait);
  [[nodiscard]] GstElement* element() const { return GST_ELEMENT_CAST(base_); }

  GstBaseSink* base_;
  const GstPadChainFunction base_chain_;
  Lead lead_;
  QosFilter qos_;
  // The thread on which a GstController is setting properties for the frame in hand, if any.
  std::atomic<std::thread::id> in_controller_;
  Settings started_with_;
  Pacing pacing_ = Pacing::Auto;

  // Lock order: this, then the scan-out's. It is never held while a message is posted.
  std::mutex mutex_;
  SinkValues values_;
  std::shared_ptr<Scanout> scanout_;
  StructureRef last_stats_;
  std::optional<Mode> chosen_;

  // The streaming thread's.
  std::shared_ptr<const VideoFormat> format_;
  double rate_ = 0;  // frames a second; 0 where it is not fixed
  bool by_fields_ = false;
  std::optional<StaleRate> stale_rate_;  // from a stream's start until its caps
  std::optional<bool> live_;
  bool looks_ahead_ = false;
  DeviceMode mode_;
  FieldSplitter splitter_;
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
