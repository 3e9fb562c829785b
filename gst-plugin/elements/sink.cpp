#include "elements/sink.h"

#include <cmath>

#define GST_CAT_DEFAULT lvds_debug

namespace lvds {
namespace {

// A frame is drawn in the time of one refresh, waits for the next to start, and is queued for one.
constexpr double kLeadRefreshes = 3;
constexpr GstClockTime kLeadMargin = 10 * GST_MSECOND;

// The fields of a buffer in the order of their times; one entry of nothing for a whole frame.
std::vector<std::optional<int>> fields_of(GstBuffer* buffer, const GstVideoInfo& info) {
  const auto flagged = [&](GstVideoBufferFlags flag) {
    return GST_BUFFER_FLAG_IS_SET(buffer, flag);
  };
  const bool interlaced = info.interlace_mode == GST_VIDEO_INTERLACE_MODE_INTERLEAVED ||
                          (info.interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED &&
                           flagged(GST_VIDEO_BUFFER_FLAG_INTERLACED));
  if (!interlaced) return {std::nullopt};
  const GstVideoFieldOrder order = GST_VIDEO_INFO_FIELD_ORDER(&info);
  const bool top_first = order == GST_VIDEO_FIELD_ORDER_UNKNOWN
                             ? flagged(GST_VIDEO_BUFFER_FLAG_TFF)
                             : order == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
  const int first = top_first ? 0 : 1;
  if (flagged(GST_VIDEO_BUFFER_FLAG_ONEFIELD)) return {first};
  if (flagged(GST_VIDEO_BUFFER_FLAG_RFF)) return {first, 1 - first, first};
  return {first, 1 - first};
}

StructureRef stats_of(Scanout& scanout, const std::optional<Mode>& chosen) {
  const Stats stats = scanout.handover().stats();
  const Connection& connection = scanout.connection();
  const std::optional<Mode> mode = stats.mode ? stats.mode : chosen;
  StructureRef fields = mode ? describe_mode("panel-stats", connection, *mode)
                             : StructureRef(gst_structure_new_empty("panel-stats"));
  const auto set = [&](const char* field, GType type, auto value) {
    gst_structure_set(fields.get(), field, type, value, nullptr);
  };
  const double duty = scanout.level(Signal::Duty);
  set("duty", G_TYPE_DOUBLE, duty);
  set("backlight-power-percent", G_TYPE_DOUBLE, duty);
  if (const auto watts = connection.profile.backlight.watts)
    set("backlight-watts", G_TYPE_DOUBLE, *watts * duty / 100);
  for (const auto& [field, count] :
       {std::pair{"refreshes", stats.refreshes},
        {"frames-shown", stats.shown},
        {"frames-repeated", stats.repeated},
        {"frames-dropped", stats.dropped},
        {"frames-zero-copy", stats.zero_copy},
        {"underruns", stats.underruns},
        {"draws", stats.draws},
        {"frame-time", stats.draw_time.count() / std::max<int64_t>(stats.draws, 1)}}) {
    set(field, G_TYPE_UINT64, static_cast<guint64>(count));
  }
  set("pts", G_TYPE_UINT64, stats.pts);
  set("shown-at", G_TYPE_UINT64, stats.shown_at);
  return fields;
}

}  // namespace

Sink::Sink(GstBaseSink* base) : base_(base), last_stats_(gst_structure_new_empty("panel-stats")) {}

std::shared_ptr<Scanout> Sink::scanout() {
  const std::lock_guard lock(mutex_);
  return scanout_;
}

void Sink::change(const std::function<void(SinkValues&)>& edit) {
  guarded(element(), false, [&] {
    const std::lock_guard lock(mutex_);
    SinkValues edited = values_;
    edit(edited);
    if (scanout_) scanout_->set_controls(edited.controls);
    values_ = std::move(edited);
    return true;
  });
}

SinkValues Sink::values() {
  const std::lock_guard lock(mutex_);
  return values_;
}

StructureRef Sink::stats() {
  const std::lock_guard lock(mutex_);
  return scanout_ ? stats_of(*scanout_, chosen_)
                  : StructureRef(gst_structure_copy(last_stats_.get()));
}

void Sink::expose() {
  const std::lock_guard lock(mutex_);
  if (scanout_) scanout_->handover().redraw();
}

void Sink::interrupt(bool interrupted) {
  const std::lock_guard lock(mutex_);
  if (scanout_) scanout_->handover().interrupt(interrupted);
}

Rect Sink::window() {
  const std::lock_guard lock(mutex_);
  if (!scanout_ || !values_.controls.picture.area.empty()) return values_.controls.picture.area;
  return {0, 0, scanout_->connection().profile.width, scanout_->connection().profile.height};
}

void Sink::start() {
  ScanoutEvents events{
      [this](const std::exception_ptr& error) { post_error(element(), error); },
      [this](const std::string& text) { post_warning(element(), text); },
      [this](const Connection& connection, const Mode& mode) {
        GST_INFO_OBJECT(base_, "mode %s", mode.text().c_str());
        gst_element_post_message(
            element(),
            gst_message_new_element(GST_OBJECT_CAST(base_),
                                    describe_mode("lvds-mode", connection, mode).release()));
      }};
  const SinkValues wanted = values();
  auto started = std::make_shared<Scanout>(wanted.settings, wanted.controls, std::move(events));
  tagged_ = GST_VIDEO_ORIENTATION_IDENTITY;
  const std::lock_guard lock(mutex_);
  started->set_controls(values_.controls);
  scanout_ = std::move(started);
  chosen_.reset();
}

void Sink::pause() {
  if (const auto running = scanout()) running->handover().pause();
}

void Sink::stop() {
  std::shared_ptr<Scanout> running;
  {
    const std::lock_guard lock(mutex_);
    running = std::move(scanout_);
    if (running) last_stats_ = stats_of(*running, chosen_);
  }
  if (running) running->stop();
  format_.reset();
}

void Sink::set_caps(GstCaps* caps) {
  auto format = std::make_shared<const VideoFormat>(caps);
  const bool by_fields =
      GST_VIDEO_INFO_IS_INTERLACED(&format->info) && values().controls.picture.deinterlace;
  mode_ = scanout()->choose_mode(format->fps() * (by_fields ? 2 : 1));
  format_ = std::move(format);
  GST_VIDEO_SINK_WIDTH(base_) = format_->info.width;
  GST_VIDEO_SINK_HEIGHT(base_) = format_->info.height;
  {
    const std::lock_guard lock(mutex_);
    chosen_ = mode_.mode;
  }
  // On top of any render-delay that the user has set for the hardware beyond the device.
  const GstClockTime lead = std::llround(kLeadRefreshes * mode_.mode.period_ns()) + kLeadMargin;
  const GstClockTime delay = gst_base_sink_get_render_delay(base_);
  gst_base_sink_set_render_delay(
      base_, delay - std::min<GstClockTime>(delay, lead_.exchange(lead)) + lead);
}

PictureTime Sink::time_of(GstBuffer* buffer, bool on_clock) const {
  const GstSegment& segment = base_->segment;
  const double nominal = format_->fps() > 0 ? 1e9 / format_->fps() : 0;
  PictureTime time{.interval = nominal / std::abs(segment.rate)};
  GstClockTime duration = GST_BUFFER_DURATION(buffer);
  if (!GST_CLOCK_TIME_IS_VALID(duration) || duration == 0)
    duration = nominal > 0 ? std::llround(nominal) : GST_CLOCK_TIME_NONE;
  if (GST_CLOCK_TIME_IS_VALID(duration))
    time.duration = std::llround(static_cast<double>(duration) / std::abs(segment.rate));

  const GstClockTime pts = GST_BUFFER_PTS(buffer);
  guint64 start = 0;
  guint64 stop = 0;
  if (segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(pts) ||
      gst_segment_clip(&segment, GST_FORMAT_TIME, pts, time.duration ? pts + duration : pts, &start,
                       &stop) == FALSE) {
    return time;
  }
  const GstClockTime running =
      gst_segment_to_running_time(&segment, GST_FORMAT_TIME, segment.rate < 0 ? stop : start);
  if (!GST_CLOCK_TIME_IS_VALID(running)) return time;
  if (time.duration)
    time.duration = std::llround(static_cast<double>(stop - start) / std::abs(segment.rate));
  auto due = static_cast<int64_t>(running);
  if (on_clock) {
    const GstClockTime delay = gst_base_sink_get_render_delay(base_);
    due += static_cast<int64_t>(gst_element_get_base_time(element()) +
                                gst_base_sink_get_latency(base_)) +
           gst_base_sink_get_ts_offset(base_) -
           static_cast<int64_t>(delay - std::min<GstClockTime>(delay, lead_));
  }
  time.start = due;
  return time;
}

// A wait that a pause interrupts goes on when playing does.
template <typename Wait>
GstFlowReturn Sink::keep_trying(Wait wait) {
  while (true) {
    const Outcome outcome = wait();
    if (outcome != Outcome::Interrupted)
      return outcome == Outcome::Done ? GST_FLOW_OK : GST_FLOW_ERROR;
    if (const GstFlowReturn flow = gst_base_sink_wait_preroll(base_); flow != GST_FLOW_OK)
      return flow;
  }
}

GstFlowReturn Sink::show(GstBuffer* buffer, bool preroll) {
  if (!format_)
    throw Error(Error::Kind::Format, "A buffer came before its caps. Set raw video caps upstream.");
  // Some demuxers mark a gap with an empty buffer.
  if (GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP) && gst_buffer_get_size(buffer) == 0)
    return GST_FLOW_OK;
  if (GST_BUFFER_PTS_IS_VALID(buffer)) {
    const GstClockTime at =
        gst_segment_to_stream_time(&base_->segment, base_->segment.format, GST_BUFFER_PTS(buffer));
    if (GST_CLOCK_TIME_IS_VALID(at)) gst_object_sync_values(GST_OBJECT_CAST(base_), at);
  }
  const std::shared_ptr<Scanout> running = scanout();
  Picture picture{.frame = std::make_shared<const VideoFrame>(buffer, format_),
                  .tagged = static_cast<Direction>(tagged_),
                  .mode = mode_,
                  .controls = values().controls,
                  .pts = GST_BUFFER_PTS(buffer)};
  auto fields = picture.controls.picture.deinterlace ? fields_of(buffer, format_->info)
                                                     : std::vector<std::optional<int>>(1);
  if (base_->segment.rate < 0) std::reverse(fields.begin(), fields.end());
  const bool sync = gst_base_sink_get_sync(base_) != FALSE;

  if (preroll) {
    picture.field = fields[0];
    const bool failed = running->handover().add_still(picture, sync) == Outcome::Stopped ||
                        running->wait_until_seen() == Outcome::Stopped;
    return failed ? GST_FLOW_ERROR : GST_FLOW_OK;
  }
  const auto count = static_cast<int64_t>(fields.size());
  GstFlowReturn flow = GST_FLOW_OK;
  for (int64_t i = 0; i < count && flow == GST_FLOW_OK; ++i) {
    picture.field = fields[i];
    flow = keep_trying([&] {
      const ObjectRef<GstClock> clock(sync ? gst_element_get_clock(element()) : nullptr);
      PictureTime time = time_of(buffer, clock != nullptr);
      if (picture.field) time.interval /= 2;
      if (time.duration) time.duration = *time.duration / count;
      if (time.start && i > 0)
        time.start = time.duration ? std::optional(*time.start + i * *time.duration) : std::nullopt;
      return running->handover().add(picture, time, clock.get());
    });
  }
  return flow;
}

GstFlowReturn Sink::finish() {
  const std::shared_ptr<Scanout> running = scanout();
  return keep_trying([&] { return running->finish(); });
}

void Sink::on_event(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) tagged_ = GST_VIDEO_ORIENTATION_IDENTITY;
  if (GST_EVENT_TYPE(event) == GST_EVENT_TAG) {
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event, &tags);
    gst_video_orientation_from_tag(tags, &tagged_);
  }
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) {
    if (const auto running = scanout()) running->handover().flush();
  }
}

void Sink::release_buffers() {
  if (const auto running = scanout()) running->handover().release_frames();
}

}  // namespace lvds
