// SPDX-License-Identifier: LGPL-2.1-or-later
// The sink on the streaming thread: from caps, buffers and events to pictures for the scan-out.
#include <cmath>

#include "elements/drm_caps.h"
#include "elements/sink.h"
#include "ext/log.h"

namespace lvds {
namespace {

constexpr GstClockTime kLeadMargin = 10 * GST_MSECOND;

// Some demuxers mark a gap with an empty buffer.
bool is_gap(GstBuffer* buffer) {
  return GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP) && gst_buffer_get_size(buffer) == 0;
}

bool has_live_source(GstBaseSink* base) {
  const MiniRef<GstQuery> query(gst_query_new_latency());
  gboolean live = FALSE;
  if (gst_pad_peer_query(base->sinkpad, query.get()) != FALSE)
    gst_query_parse_latency(query.get(), &live, nullptr, nullptr);
  return live != FALSE;
}

}  // namespace

// For the streaming thread. The scan-out outlives its call, as stop() first deactivates the pad.
Scanout& Sink::running() {
  const std::lock_guard lock(mutex_);
  if (!scanout_)
    throw settings_error("The sink got data while it was stopped. Set it to PAUSED first.");
  return *scanout_;
}

void Sink::set_caps(GstCaps* caps) {
  LVDS_LOG(Negotiation, Info, "caps: ", take_string(gst_caps_to_string(caps)));
  format_ = std::make_shared<const VideoFormat>(video_format_of(caps));
  rate_.declare(format_->fps());
  GST_VIDEO_SINK_WIDTH(base_) = format_->info.width;
  GST_VIDEO_SINK_HEIGHT(base_) = format_->info.height;
  live_.reset();
  if (!rate_.awaits_first_frame()) return follow_mode(false);
  // On some devices the first mode is the only one, so it waits for that frame.
  set_lead(1e9 / running().panel().profile.bands.front().rate_hz.typical);
}

bool Sink::is_by_fields() {
  return GST_VIDEO_INFO_IS_INTERLACED(&format_->info) && controls().picture.deinterlace;
}

void Sink::follow_mode(bool for_picture) {
  mode_ = running().choose_mode(rate_.rate() * (is_by_fields() ? 2 : 1), rate_.is_overruled(),
                                for_picture);
  set_lead(mode_.mode.period_ns());
  const std::lock_guard lock(mutex_);
  chosen_ = mode_.mode;
}

void Sink::set_lead(double period_ns) {
  const bool by_arrival = pacing_ == Pacing::Arrival;
  const double refreshes =
      (by_arrival ? 1 : kLeadRefreshes) + running().panel().device->traits().lag;
  // A frame of film may wait for the next one, which holds its last field's partner.
  const double wait_ns =
      is_by_fields() && rate_.rate() > 0 && looks_ahead() ? 1e9 / rate_.rate() : 0;
  render_delay_.set_lead(std::llround(refreshes * period_ns + wait_ns) +
                         (by_arrival ? 0 : kLeadMargin));
}

Scheduling Sink::scheduling() {
  const bool is_file = running().panel().device->traits().clocking == ext::Clocking::None;
  Scheduling chosen = Scheduling::ByTimestamps;
  if (pacing_ != Pacing::Arrival && gst_base_sink_get_sync(base_) != FALSE) {
    chosen = Scheduling::ByClock;
  } else if (pacing_ == Pacing::Arrival || (pacing_ == Pacing::Auto && !is_file && is_live())) {
    chosen = Scheduling::ByArrival;
  }
  constexpr std::array kNames{"the clock", "timestamps alone", "arrival"};
  if (std::exchange(scheduling_, chosen) != chosen)
    LVDS_LOG(Schedule, Info, "frames are scheduled by ", kNames[static_cast<size_t>(chosen)]);
  return chosen;
}

bool Sink::is_live() {
  if (!live_) live_ = has_live_source(base_);
  return *live_;
}

// Until a frame has come, upstream may not know whether it is live.
bool Sink::looks_ahead() { return pacing_ != Pacing::Arrival && live_ == false; }

Interrupted Sink::next_interruption() const {
  return [this, seen = interruptions_.load()] { return interruptions_ != seen; };
}

// Waits as the base class does for the clock: without the preroll lock, so that no state change,
// step or flush waits for the device. The base class has to look at whatever has happened then.
GstFlowReturn Sink::wait_unlocked(bool (FrameInput::*wait)(const Interrupted&)) {
  FrameInput& input = running().input();
  const Interrupted interrupted = next_interruption();
  bool runs = false;
  GST_BASE_SINK_PREROLL_UNLOCK(base_);
  guarded(element(), [&] { runs = (input.*wait)(interrupted); });
  GST_BASE_SINK_PREROLL_LOCK(base_);
  if (base_->flushing != FALSE) return GST_FLOW_FLUSHING;
  if (!runs) return GST_FLOW_ERROR;
  return interrupted() ? kInterrupted : GST_FLOW_OK;
}

std::optional<Picture> Sink::picture_of(GstBuffer* buffer) {
  if (!format_)
    throw Error(Error::Kind::Format, "A buffer came before its caps. Set raw video caps upstream.");
  if (is_gap(buffer)) return {};
  if (GST_BUFFER_PTS_IS_VALID(buffer)) {
    const GstClockTime at =
        gst_segment_to_stream_time(&base_->segment, base_->segment.format, GST_BUFFER_PTS(buffer));
    in_controller_ = std::this_thread::get_id();
    if (GST_CLOCK_TIME_IS_VALID(at)) gst_object_sync_values(GST_OBJECT_CAST(base_), at);
    in_controller_ = std::thread::id();
  }
  if (GST_VIDEO_INFO_IS_INTERLACED(&format_->info)) is_live();
  rate_.first_frame(GST_BUFFER_DURATION_IS_VALID(buffer)
                        ? std::optional<int64_t>(GST_BUFFER_DURATION(buffer))
                        : std::nullopt);
  follow_mode(true);
  Picture picture{.frame = std::make_shared<const VideoFrame>(buffer, format_),
                  .tagged = static_cast<Direction>(tagged_),
                  .mode = mode_,
                  .controls = controls(),
                  .pts = GST_BUFFER_PTS(buffer)};
  picture.active = active_format_.of(*picture.frame);
  picture.fields_by_scaler = running().scales_fields(picture);
  return picture;
}

GstFlowReturn Sink::preroll(GstBuffer* buffer) {
  std::optional<Picture> picture = picture_of(buffer);
  if (!picture) return GST_FLOW_OK;
  const OpenPanel& panel = running().panel();
  // Where the timestamps alone decide, only a panel that must be fed gets a preroll.
  const bool is_shown = scheduling() != Scheduling::ByTimestamps || panel.must_be_fed();
  if (is_shown) send_held_fields();
  Picture still = splitter_.preview(std::move(*picture), base_->segment.rate < 0);
  if (!is_shown) return GST_FLOW_OK;
  running().input().add(std::move(still), {}, scheduling(), nullptr);

  // Playback is held back until the picture can be seen. A stream's reader may take its time, and
  // with async=false no state change may wait. The base class does not let a preroll give up the
  // preroll lock, so unlock() ends this wait.
  const bool is_sure = !panel.device->traits().is_stream() || panel.switches_power();
  if (!is_sure || gst_base_sink_is_async_enabled(base_) == FALSE) return GST_FLOW_OK;
  return running().input().wait_until_lit([this] { return unlocks_ > 0; }) ? GST_FLOW_OK
                                                                           : GST_FLOW_ERROR;
}

GstFlowReturn Sink::render(GstBuffer* buffer) {
  for (GstFlowReturn flow; (flow = wait_unlocked(&FrameInput::wait_for_room)) != GST_FLOW_OK;) {
    if (flow == kInterrupted) flow = gst_base_sink_do_preroll(base_, GST_MINI_OBJECT_CAST(buffer));
    if (flow != GST_FLOW_OK) return flow;
  }
  rendered_ = true;
  std::optional<Picture> picture = picture_of(buffer);
  if (!picture) return GST_FLOW_OK;
  const bool backwards = base_->segment.rate < 0;
  if (picture->controls.standby) {  // no deinterlacer need look at it
    splitter_.reset();
    send({{splitter_.preview(std::move(*picture), backwards)}});
  } else {
    send(splitter_.add(std::move(*picture), backwards, looks_ahead()));
  }
  return GST_FLOW_OK;
}

GstFlowReturn Sink::chain(GstBuffer* buffer, const std::function<GstFlowReturn()>& by_base) {
  const std::shared_ptr<SignalWatch> watching = is_gap(buffer) ? nullptr : watch();
  if (watching) watching->frame_begins();
  const GstFlowReturn flow = by_base();
  if (watching) watching->frame_ends();
  if (!std::exchange(rendered_, false) && flow == GST_FLOW_OK) show_if_dropped(buffer);
  return flow;
}

// The base class drops a frame that comes too late. If no other follows, it is shown after all.
void Sink::show_if_dropped(GstBuffer* buffer) {
  guint64 dropped = 0;
  gst_structure_get_uint64(StructureRef(gst_base_sink_get_stats(base_)).get(), "dropped", &dropped);
  if (std::exchange(dropped_, dropped) == dropped || dropped == 0 ||
      gst_base_sink_get_throttle_time(base_) > 0)
    return;
  const Owned<GMutex, g_mutex_unlock> locked(GST_BASE_SINK_GET_PREROLL_LOCK(base_));
  g_mutex_lock(locked.get());
  if (base_->flushing != FALSE || base_->need_preroll != FALSE) return;
  send_held_fields();
  if (std::optional<Picture> picture = picture_of(buffer))
    send({{splitter_.preview(std::move(*picture), base_->segment.rate < 0)}}, true);
}

void Sink::send(const std::vector<FramePictures>& frames, bool late) {
  if (frames.empty()) return;
  Scheduling how = scheduling();
  const ObjectRef<GstClock> clock(how == Scheduling::ByClock ? gst_element_get_clock(element())
                                                             : nullptr);
  if (how == Scheduling::ByClock && !clock) how = Scheduling::ByTimestamps;
  for (const FramePictures& fields : frames) {
    GstBuffer* buffer = fields[0].frame->buffer();
    if (GST_BUFFER_PTS_IS_VALID(buffer) && !late)
      rate_.add(static_cast<int64_t>(GST_BUFFER_PTS(buffer)));
    PictureTime time = running_time_of(buffer, base_->segment, *format_, rate_.rate());
    time.late = late;
    if (clock && time.start) {
      *time.start +=
          static_cast<int64_t>(gst_element_get_base_time(element()) +
                               gst_base_sink_get_latency(base_) - render_delay_.users()) +
          gst_base_sink_get_ts_offset(base_);
    }
    if (fields[0].field) time.interval /= 2;
    if (time.duration) *time.duration /= std::ssize(fields);
    for (const Picture& picture : fields) {
      running().input().add(picture, time, how, clock.get());
      time.start =
          time.start && time.duration ? std::optional(*time.start + *time.duration) : std::nullopt;
      time.follows = true;
    }
  }
}

// What the deinterlacer has kept back for the next frame, where that will not follow on.
void Sink::send_held_fields() {
  const std::vector<FramePictures> held = splitter_.drain();
  send(held);
  if (!held.empty() && base_->need_preroll != FALSE) running().input().pause();
}

GstFlowReturn Sink::drain() {
  const GstFlowReturn flow = wait_unlocked(&FrameInput::wait_until_drained);
  return flow != GST_FLOW_OK || running().finish() ? flow : GST_FLOW_ERROR;
}

void Sink::on_event(GstEvent* event) {
  LVDS_LOG(Element, Debug, "event: ", GST_EVENT_TYPE_NAME(event));
  const GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START) {
    if (const auto watching = watch()) watching->set_ended(type == GST_EVENT_EOS);
  }
  switch (type) {
    case GST_EVENT_STREAM_START:
      tagged_ = GST_VIDEO_ORIENTATION_IDENTITY;
      active_format_ = {};
      rate_.doubt();
      break;
    case GST_EVENT_CAPS:
      send_held_fields();
      splitter_.reset();
      break;
    case GST_EVENT_SEGMENT:
    case GST_EVENT_GAP:
    case GST_EVENT_EOS:
      send_held_fields();
      break;
    case GST_EVENT_TAG: {
      GstTagList* tags = nullptr;
      gst_event_parse_tag(event, &tags);
      gst_video_orientation_from_tag(tags, &tagged_);
      break;
    }
    case GST_EVENT_FLUSH_STOP:
      splitter_.reset();
      if (const auto started = scanout()) started->input().flush();
      break;
    default:
      break;
  }
}

void Sink::release_buffers() {
  if (const auto started = scanout()) started->input().wait_for_release(next_interruption());
}

}  // namespace lvds
