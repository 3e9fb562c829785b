// SPDX-License-Identifier: LGPL-2.1-or-later
// The state and behaviour of lvdssink, behind its GObject shell.
#pragma once

#include <gst/video/gstvideosink.h>

#include "cadence/rate_estimator.h"
#include "compose/field_splitter.h"
#include "elements/enums.h"
#include "elements/frame_time.h"
#include "elements/messages.h"
#include "elements/render_delay.h"
#include "elements/signal_watch.h"
#include "elements/sink_negotiation.h"
#include "scanout/scanout.h"

namespace lvds {

struct SinkValues {
  Settings settings;
  Controls controls;
  Pacing pacing = Pacing::Auto;
  double linger_s = 0;
  double signal_timeout_s = 0;
  SignalAction signal_action = SignalAction::Black;
  // As the application gave them. The controls have the sink's own copies.
  Composition overlay;
  std::string overlay_file;
};

class Sink {
 public:
  // A pause or a step has ended a wait early.
  static constexpr GstFlowReturn kInterrupted = GST_FLOW_CUSTOM_SUCCESS;

  explicit Sink(GstBaseSink* base);

  // From any thread. Controls take effect at once, and settings at the next start.
  void change(const std::function<void(SinkValues&)>& edit);
  void set_overlay(GstVideoOverlayComposition* overlay);
  void set_overlay_file(const std::string& path);
  // Null while the sink is stopped.
  MiniRef<GstSample> screenshot();
  // An error in them is told at the start.
  void apply_defaults();
  SinkValues values();
  StructureRef stats();
  void expose();
  // As the base class calls them, around each pause, step and flush.
  void unlock();
  void unlock_stop();
  RenderDelay& render_delay() { return render_delay_; }
  Offer offer();
  // From NULL to READY and back: whether a caps query may look at the device.
  void set_ready(bool ready);

  // From state changes.
  void start();
  void play();
  void pause();
  void stop();

  // From the streaming thread.
  void set_caps(GstCaps* caps);
  GstFlowReturn preroll(GstBuffer* buffer);
  GstFlowReturn render(GstBuffer* buffer);
  // Around the base class's handling of a buffer, whether that renders it or not.
  GstFlowReturn chain(GstBuffer* buffer, const std::function<GstFlowReturn()>& by_base);
  // Until the last frame has had all its refreshes, or kInterrupted.
  GstFlowReturn drain();
  // It never waits.
  void on_event(GstEvent* event);
  void release_buffers();

 private:
  std::shared_ptr<Scanout> scanout();
  Scanout& running();
  Controls controls();
  void follow_mode(bool for_picture);
  void set_lead(double period_ns);
  [[nodiscard]] bool is_by_fields();
  Scheduling scheduling();
  bool is_live();
  bool looks_ahead();
  std::optional<Picture> picture_of(GstBuffer* buffer);
  void send(const std::vector<FramePictures>& frames, bool late = false);
  void send_held_fields();
  void show_if_dropped(GstBuffer* buffer);
  std::shared_ptr<SignalWatch> watch();
  // True once a pause, step or flush has completed after this call.
  [[nodiscard]] Interrupted next_interruption() const;
  GstFlowReturn wait_unlocked(bool (FrameInput::*wait)(const Interrupted&));
  [[nodiscard]] GstElement* element() const { return GST_ELEMENT_CAST(base_); }

  GstBaseSink* base_;
  RenderDelay render_delay_;
  std::atomic<int> unlocks_ = 0;             // whose unlock_stop() has not come yet
  std::atomic<unsigned> interruptions_ = 0;  // that are complete
  // The thread on which a GstController is setting properties for the frame in hand, if any.
  std::atomic<std::thread::id> in_controller_;
  Settings started_with_;
  Pacing pacing_ = Pacing::Auto;

  // Guards the members below. It is never held while a message is posted.
  std::mutex mutex_;
  SinkValues values_;
  std::shared_ptr<Scanout> scanout_;    // changes only while the pad is inactive
  std::shared_ptr<SignalWatch> watch_;  // for as long as there is a scan-out
  std::exception_ptr bad_defaults_;
  StructureRef last_stats_;
  std::optional<Mode> chosen_;
  bool ready_ = false;
  std::optional<std::pair<Settings, Display>> probed_;

  // The streaming thread's.
  std::shared_ptr<const VideoFormat> format_;
  RateEstimator rate_;
  ActiveFormat active_format_;
  guint64 dropped_ = 0;    // by the base class, as last seen
  bool rendered_ = false;  // the buffer in hand
  std::optional<bool> live_;
  std::optional<Scheduling> scheduling_;  // as last logged
  DeviceMode mode_;
  FieldSplitter splitter_;
  GstVideoOrientationMethod tagged_ = GST_VIDEO_ORIENTATION_IDENTITY;
};

}  // namespace lvds

struct GstLvdsSink {
  GstVideoSink parent;
  lvds::Sink* sink;
  GstPadChainFunction base_chain;
  GList* channels;  // of GstColorBalanceChannel
};

inline lvds::Sink& lvds_sink_of(gpointer object) {
  return *static_cast<GstLvdsSink*>(object)->sink;
}
