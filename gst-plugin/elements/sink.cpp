#include "elements/sink.h"

#include <cmath>

#include "elements/drm_caps.h"
#include "elements/sink_stats.h"
#include "scanout/lingering.h"

#define GST_CAT_DEFAULT lvds_debug

namespace lvds {
namespace {

constexpr GstClockTime kLeadMargin = 10 * GST_MSECOND;

// With no element to post on, what happens to a lingering panel goes to the log.
ScanoutEvents events_for_log() {
  const auto log = [](const std::string& text) { GST_WARNING("%s", text.c_str()); };
  return {[](const std::exception_ptr& error) {
            try {
              std::rethrow_exception(error);
            } catch (const std::exception& known) {
              GST_ERROR("%s", known.what());
            }
          },
          log, log, [](const Connection&, const Mode&) {}};
}

// A lingering panel holds a buffer, which must go before gst_deinit() frees the types of its metas.
// The registry is among the first things that it frees.
void end_lingering_with_gstreamer() {
  static std::once_flag once;
  const GWeakNotify end = [](gpointer, GObject*) { end_lingering(); };
  std::call_once(once, g_object_weak_ref, G_OBJECT(gst_registry_get()), end, nullptr);
}

bool has_live_source(GstBaseSink* base) {
  const MiniRef<GstQuery> query(gst_query_new_latency());
  gboolean live = FALSE;
  if (gst_pad_peer_query(base->sinkpad, query.get()) != FALSE)
    gst_query_parse_latency(query.get(), &live, nullptr, nullptr);
  return live != FALSE;
}

}  // namespace

Sink::Sink(GstBaseSink* base)
    : base_(base),
      base_chain_(GST_PAD_CHAINFUNC(base->sinkpad)),
      lead_(base),
      last_stats_(gst_structure_new_empty("panel-stats")) {}

std::shared_ptr<Scanout> Sink::scanout() {
  const std::lock_guard lock(mutex_);
  return scanout_;
}

void Sink::change(const std::function<void(SinkValues&)>& edit) {
  guarded(element(), false, [&] {
    const std::lock_guard lock(mutex_);
    SinkValues edited = values_;
    edit(edited);
    if (scanout_)
      scanout_->set_controls(edited.controls, in_controller_ != std::this_thread::get_id());
    values_ = std::move(edited);
    return true;
  });
}

SinkValues Sink::values() {
  const std::lock_guard lock(mutex_);
  return values_;
}

Controls Sink::controls() {
  const std::lock_guard lock(mutex_);
  return values_.controls;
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

Offer Sink::offer() {
  const std::lock_guard lock(mutex_);
  Offer offer{.window = values_.controls.picture.area, .lead = lead_.get()};
  if (!scanout_) return offer;
  const Connection& connection = scanout_->connection();
  offer.panel = {0, 0, connection.profile.width, connection.profile.height};
  if (offer.window.empty()) offer.window = offer.panel;
  ext::Planes* planes = connection.device->planes();
  if (planes == nullptr || connection.wire.lanes || connection.settings.offload == Offload::Off)
    return offer;
  offer.card = planes->caps();
  offer.allocate = [planes, alive = std::weak_ptr(scanout_)](size_t bytes) {
    const std::shared_ptr<Scanout> running = alive.lock();
    return running ? planes->allocate(bytes) : ext::Fd();
  };
  return offer;
}

void Sink::start() {
  ScanoutEvents events{
      [this](const std::exception_ptr& error) { post_error(element(), error); },
      [this](const std::string& text) { post_warning(element(), text); },
      [this](const std::string& text) { GST_WARNING_OBJECT(base_, "%s", text.c_str()); },
      [this](const Connection& connection, const Mode& mode) {
        GST_INFO_OBJECT(base_, "mode %s", mode.text().c_str());
        gst_element_post_message(
            element(),
            gst_message_new_element(GST_OBJECT_CAST(base_),
                                    describe_mode("lvds-mode", connection, mode).release()));
      }};
  const SinkValues wanted = values();
  started_with_ = wanted.settings;
  started_with_.lingers = wanted.linger_s > 0;
  std::shared_ptr<Scanout> started = take_over(started_with_);
  if (started) {
    started->hand_to(std::move(events));
  } else {
    started = std::make_shared<Scanout>(started_with_, wanted.controls, std::move(events));
  }
  pacing_ = wanted.pacing;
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
  const std::chrono::duration<double> time(values().linger_s);
  if (running && time.count() > 0 && !running->failed() && running->is_feeding()) {
    running->hand_to(events_for_log());
    end_lingering_with_gstreamer();
    linger(std::move(running), started_with_, time);
  } else if (running) {
    running->stop();
  }
  format_.reset();
  splitter_.reset();
}

void Sink::set_caps(GstCaps* caps) {
  auto format = std::make_shared<const VideoFormat>(video_format_of(caps));
  rate_ = fixed_rate(*format);
  format_ = std::move(format);
  by_fields_ = GST_VIDEO_INFO_IS_INTERLACED(&format_->info) && controls().picture.deinterlace;
  GST_VIDEO_SINK_WIDTH(base_) = format_->info.width;
  GST_VIDEO_SINK_HEIGHT(base_) = format_->info.height;
  live_.reset();
  follow_mode(*scanout());
}

void Sink::follow_mode(Scanout& running) {
  const bool by_arrival = pacing_ == Pacing::Arrival;
  mode_ = running.choose_mode(rate_ * (by_fields_ ? 2 : 1));
  {
    const std::lock_guard lock(mutex_);
    chosen_ = mode_.mode;
  }
  const double refreshes =
      (by_arrival ? 1 : kLeadRefreshes) + running.connection().device->traits().lag;
  // A frame of film may wait for the next one, which holds its last field's partner.
  const double wait_ns = looks_ahead_ && by_fields_ && rate_ > 0 ? 1e9 / rate_ : 0;
  lead_.set(std::llround(refreshes * mode_.mode.period_ns() + wait_ns) +
            (by_arrival ? 0 : kLeadMargin));
}

Pacer Sink::pacer_for(const Scanout& running) {
  if (pacing_ == Pacing::Arrival) return Pacer::Arrival;
  if (gst_base_sink_get_sync(base_) != FALSE) return Pacer::Clock;
  if (pacing_ == Pacing::Timestamps ||
      running.connection().device->traits().pace == ext::Pace::None)
    return Pacer::Stamps;
  return is_live() ? Pacer::Arrival : Pacer::Stamps;
}

bool Sink::is_live() {
  if (!live_) live_ = has_live_source(base_);
  return *live_;
}

PictureTime Sink::time_of(GstBuffer* buffer, bool on_clock) const {
  PictureTime time = running_time_of(buffer, base_->segment, *format_, rate_);
  if (on_clock && time.start) {
    *time.start += static_cast<int64_t>(gst_element_get_base_time(element()) +
                                        gst_base_sink_get_latency(base_)) +
                   gst_base_sink_get_ts_offset(base_) - static_cast<int64_t>(lead_.users_delay());
  }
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

// Then a frame reaches the glass before the next is handed over.
bool Sink::frames_outlast_lead() const {
  return format_ && !GST_VIDEO_INFO_IS_INTERLACED(&format_->info) &&
         rate_ * mode_.mode.period_ns() * kLeadRefreshes < 1e9;
}

// While this thread is in the sink it needs no buffer, so spent ones can wait for it.
GstFlowReturn Sink::receive(GstBuffer* buffer) {
  const std::shared_ptr<Scanout> running = scanout();
  if (running) running->returns().expect_collection();
  if (running && running->is_on_plane() && frames_outlast_lead())
    running->handover().foretell(time_of(buffer, true));
  const GstFlowReturn flow = base_chain_(base_->sinkpad, GST_OBJECT_CAST(base_), buffer);
  if (running) running->returns().collect();
  return flow;
}

void Sink::release_spent_buffers() {
  if (const auto running = scanout()) running->returns().collect();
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
    in_controller_ = std::this_thread::get_id();
    if (GST_CLOCK_TIME_IS_VALID(at)) gst_object_sync_values(GST_OBJECT_CAST(base_), at);
    in_controller_ = std::thread::id();
  }
  if (stale_rate_ && !preroll)
    rate_ = stale_rate_->add(GST_BUFFER_PTS(buffer), rate_).value_or(rate_);
  const std::shared_ptr<Scanout> running = scanout();
  running->returns().collect();
  qos_.thin_out(running->is_on_plane());
  looks_ahead_ =
      GST_VIDEO_INFO_IS_INTERLACED(&format_->info) && pacing_ != Pacing::Arrival && !is_live();
  follow_mode(*running);
  Picture picture{.frame = std::make_shared<const VideoFrame>(buffer, format_),
                  .tagged = static_cast<Direction>(tagged_),
                  .mode = mode_,
                  .controls = controls(),
                  .pts = GST_BUFFER_PTS(buffer)};
  const bool backwards = base_->segment.rate < 0;
  if (!preroll && !GST_VIDEO_INFO_IS_INTERLACED(&format_->info))
    return send(std::span(&picture, 1));
  if (!preroll) return send(splitter_.add(std::move(picture), backwards, looks_ahead_));
  const bool failed =
      running->handover().add_still(splitter_.preview(std::move(picture), backwards),
                                    pacer_for(*running)) == Outcome::Stopped ||
      running->wait_until_seen() == Outcome::Stopped;
  return failed ? GST_FLOW_ERROR : GST_FLOW_OK;
}

GstFlowReturn Sink::send(const std::vector<FramePictures>& frames) {
  GstFlowReturn flow = GST_FLOW_OK;
  for (size_t i = 0; i < frames.size() && flow == GST_FLOW_OK; ++i) flow = send(frames[i]);
  return flow;
}

GstFlowReturn Sink::send(std::span<const Picture> fields) {
  const std::shared_ptr<Scanout> running = scanout();
  const Pacer pacer = pacer_for(*running);
  const auto count = static_cast<int64_t>(fields.size());
  GstFlowReturn flow = GST_FLOW_OK;
  for (int64_t i = 0; i < count && flow == GST_FLOW_OK; ++i) {
    const Picture& picture = fields[i];
    flow = keep_trying([&] {
      const ObjectRef<GstClock> clock(pacer == Pacer::Clock ? gst_element_get_clock(element())
                                                            : nullptr);
      PictureTime time = time_of(picture.frame->buffer(), clock != nullptr);
      if (picture.field) time.interval /= 2;
      if (time.duration) time.duration = *time.duration / count;
      if (time.start && i > 0)
        time.start = time.duration ? std::optional(*time.start + i * *time.duration) : std::nullopt;
      time.follows = i > 0;
      return running->add(picture, time, pacer == Pacer::Clock && !clock ? Pacer::Stamps : pacer,
                          clock.get());
    });
  }
  return flow;
}

GstFlowReturn Sink::finish() {
  if (const GstFlowReturn flow = send(splitter_.drain()); flow != GST_FLOW_OK) return flow;
  const std::shared_ptr<Scanout> running = scanout();
  return keep_trying([&] { return running->finish(); });
}

void Sink::on_event(GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_CAPS || type == GST_EVENT_SEGMENT || type == GST_EVENT_GAP) {
    guarded(element(), GST_FLOW_ERROR, [&] { return send(splitter_.drain()); });
  }
  if (type == GST_EVENT_CAPS || type == GST_EVENT_FLUSH_STOP) splitter_.reset();
  if (type == GST_EVENT_STREAM_START) {
    tagged_ = GST_VIDEO_ORIENTATION_IDENTITY;
    stale_rate_.emplace();
    if (format_) rate_ = fixed_rate(*format_);
  }
  if (type == GST_EVENT_CAPS) stale_rate_.reset();
  if (type == GST_EVENT_TAG) {
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event, &tags);
    gst_video_orientation_from_tag(tags, &tagged_);
  }
  if (type == GST_EVENT_FLUSH_STOP) {
    if (const auto running = scanout()) running->handover().flush();
  }
}

void Sink::release_buffers() {
  if (const auto running = scanout()) running->handover().release_frames();
}

}  // namespace lvds
