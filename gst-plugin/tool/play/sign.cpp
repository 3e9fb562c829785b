// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/play/sign.h"

#include <fcntl.h>

#include <filesystem>

#include "tool/output.h"

namespace lvds::tool {
namespace {

constexpr GstClockTime kTick = 50 * GST_MSECOND;
// A client that never stops gets no more than this between two looks at the pipeline.
constexpr int kMostDispatches = 100;
constexpr size_t kMostRemembered = 1000;

GstElement* element_from(const std::string& description) {
  GError* error = nullptr;
  GstElement* made =
      gst_parse_launch_full(description.c_str(), nullptr, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  if (made != nullptr) return GST_ELEMENT(gst_object_ref_sink(made));
  throw Error(Error::Kind::NotFound,
              cat("Cannot make '", description, "': ", Owned<GError, g_error_free>(error)->message,
                  ". Check the name, and install GStreamer's base plugins."));
}

// filesrc would block the player in open() or read(), so a pipe goes through fdsrc.
std::string uri_of(const std::string& item, ext::Fd& pipe) {
  std::error_code ignored;
  const std::filesystem::file_status file = std::filesystem::status(item, ignored);
  if (is_regular_file(file)) return take_string(gst_filename_to_uri(item.c_str(), nullptr));
  pipe = is_fifo(file) ? ext::Fd(open(item.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)) : ext::Fd();
  if (pipe) return cat("fd://", pipe.get());
  if (!exists(file) && gst_uri_is_valid(item.c_str()) != FALSE) return item;
  throw Error(Error::Kind::Format,
              "There is no video there. Give a file, a folder, an .m3u or a URI.");
}

void serve_clients() {
  for (int i = 0; i < kMostDispatches && g_main_context_iteration(nullptr, FALSE) != FALSE; ++i)
    continue;
}

}  // namespace

void Sign::stop_and_unref(GstElement* pipeline) {
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(pipeline);
}

Sign::Sign(SignOptions options)
    : options_(std::move(options)),
      sink_(make_sink(options_.properties)),
      black_sink_(make_sink(options_.properties)),
      player_(element_from("playbin")),
      black_(element_from("videotestsrc name=black pattern=black ! capsfilter name=size "
                          "caps=video/x-raw,format=BGRx,width=16,height=16,framerate=0/1")) {
  gst_bin_add(GST_BIN(black_.get()), black_sink_.get());
  gst_element_link(ObjectRef<GstElement>(gst_bin_get_by_name(GST_BIN(black_.get()), "size")).get(),
                   black_sink_.get());
  g_object_set(player_.get(), "video-sink", sink_.get(), "volume", options_.volume, nullptr);
  if (!options_.audio_sink.empty())
    g_object_set(player_.get(), "audio-sink",
                 ObjectRef<GstElement>(element_from(options_.audio_sink)).get(), nullptr);
  gst_pipeline_set_auto_flush_bus(GST_PIPELINE(player_.get()), FALSE);
  // The sink deinterlaces and balances colours itself.
  gst_util_set_object_arg(G_OBJECT(player_.get()), "flags", "video+audio+text+soft-volume");
  watch_streams();
}

void Sign::watch_streams() {
  const auto watch = [&](GstElement* element, GstPadProbeCallback seen) {
    gst_pad_add_probe(ObjectRef<GstPad>(gst_element_get_static_pad(element, "sink")).get(),
                      GST_PAD_PROBE_TYPE_BUFFER, seen, &progress_, nullptr);
  };
  watch(sink_.get(), [](GstPad*, GstPadProbeInfo* info, gpointer data) {
    Progress& progress = *static_cast<Progress*>(data);
    const GstBuffer* frame = GST_PAD_PROBE_INFO_BUFFER(info);
    const GstClockTime last = progress.last_pts.exchange(frame->pts);
    progress.hold = (GST_BUFFER_PTS_IS_VALID(frame) && last < frame->pts ? frame->pts - last : 0) +
                    (GST_BUFFER_DURATION_IS_VALID(frame) ? frame->duration : 0);
    ++progress.frames;
    return GST_PAD_PROBE_OK;
  });
  const ObjectRef<GstElement> ear(element_from("identity"));
  watch(ear.get(), [](GstPad*, GstPadProbeInfo*, gpointer data) {
    ++static_cast<Progress*>(data)->sounds;
    return GST_PAD_PROBE_OK;
  });
  g_object_set(player_.get(), "audio-filter", ear.get(), nullptr);
}

void Sign::warn(const std::string& item, const std::string& text) {
  if (told_.size() == kMostRemembered) told_.clear();
  if (const std::string line = cat(item, ": ", text); told_.insert(line).second) note(line);
}

// Returns whether the item's stream has ended.
bool Sign::take_news(GstClockTime timeout) {
  const Warned warned = [this](GstObject* source, const std::string& text) {
    const bool is_ours =
        source == GST_OBJECT(sink_.get()) || source == GST_OBJECT(black_sink_.get());

    const std::string name = GST_OBJECT_NAME(source);
    warn(is_ours                         ? "lvdssink"
         : name.starts_with("audiosink") ? "There is no sound; see --audio-sink"
                                         : item_,
         text);
  };
  take_messages(black_.get(), 0, warned);
  return has_ended_ |= take_messages(player_.get(), timeout, warned);
}

void Sign::show_black() {
  is_black_ = true;
  gst_element_set_state(black_.get(), GST_STATE_PAUSED);
}

GstElement* Sign::active_sink() const {
  return is_black_ ? black_sink_.get() : progress_.frames > 0 ? sink_.get() : nullptr;
}

// The sink may take seconds to bring its panel up, and a FIFO's reader may come at any time.
bool Sign::waits_for_panel() const {
  GstStructure* stats = nullptr;
  gboolean standby = FALSE;
  g_object_get(sink_.get(), "panel-stats", &stats, "standby", &standby, nullptr);
  guint64 refreshes = 0;
  gst_structure_get_uint64(StructureRef(stats).get(), "refreshes", &refreshes);
  return progress_.frames > 0 &&
         (GST_STATE(sink_.get()) < GST_STATE_PAUSED || (refreshes == 0 && standby == FALSE));
}

// `played` is set as soon as some of it has, whatever follows.
void Sign::run_item(bool& played) {
  using Seconds = std::chrono::duration<double>;
  Seconds playing{0};
  Seconds quiet{0};
  int64_t seen = 0;
  for (Clock::time_point last = Clock::now(); !was_interrupted() && step_ == 0;) {
    const bool ended = take_news(kTick);
    const Seconds passed = Clock::now() - std::exchange(last, Clock::now());
    const int64_t frames = progress_.frames;
    const int64_t sounds = progress_.sounds;
    gint videos = 0;
    g_object_get(player_.get(), "n-video", &videos, nullptr);
    const bool has_started = GST_STATE(player_.get()) >= GST_STATE_PAUSED;
    played = played || (has_started && frames + sounds > 1);
    if (has_started && sounds > 0 && videos == 0 && !is_black_) show_black();
    if (active_sink() != nullptr) {
      for (const auto& [name, value] : std::exchange(deferred_, {}))
        attempt([](const std::exception_ptr&) {}, [&] { set(name, value); });  // it has been told
    }
    serve_clients();
    if (is_paused_) continue;
    if (has_started) playing += passed;
    quiet = std::exchange(seen, frames + sounds) == frames + sounds ? quiet + passed : Seconds(0);
    if (ended && frames + sounds == 0)
      throw Error(Error::Kind::Format, "It has no picture and no sound.");
    if (ended && (frames != 1 || sounds > 0 || playing >= options_.still)) return;
    if (!ended && quiet > options_.stall + std::chrono::nanoseconds(progress_.hold) &&
        !waits_for_panel()) {
      throw Error(Error::Kind::Format,
                  cat("It has stalled for ", options_.stall.count(), " s; see --stall-seconds."));
    }
  }
}

void Sign::stop_item() {
  // After a failed start, READY would leave a part of playbin running.
  gst_element_set_state(player_.get(), GST_STATE_NULL);
  gst_element_set_state(black_.get(), GST_STATE_READY);
  // The item's last words must not be taken for the next one's. An error of the panel still counts,
  // as the virtual one judges the power-down too.
  for (bool drained = false; !drained;) {
    try {
      take_news(0);
      drained = true;
    } catch (const Error& error) {
      if (error.kind() != Error::Kind::Format) throw;
    }
  }
  progress_.frames = progress_.sounds = 0;
  progress_.last_pts = GST_CLOCK_TIME_NONE;
  progress_.hold = 0;
  pipe_ = ext::Fd();
  is_black_ = has_ended_ = false;
}

Sign::Outcome Sign::play(const std::string& item) {
  bool played = false;
  try {
    ext::Fd pipe;
    const std::string uri = uri_of(item, pipe);
    stop_item();
    item_ = item;
    pipe_ = std::move(pipe);
    g_object_set(player_.get(), "uri", uri.c_str(), nullptr);
    gst_element_set_state(player_.get(), is_paused_ ? GST_STATE_PAUSED : GST_STATE_PLAYING);
    run_item(played);
    played = true;
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::Format)
      throw Error(error.kind(), cat(item, ": ", error.what()));
    warn(item, cat("skipped. ", error.what()));
  }
  if (step_ != 0) is_paused_ = false;
  return {played, std::exchange(step_, 0)};
}

void Sign::idle() {
  g_usleep(kTick / GST_USECOND);
  serve_clients();
}

// A panel that lingers after an item that did not start goes down at the exit.
void Sign::finish() {
  for (GstElement* sink : {sink_.get(), black_sink_.get()})
    g_object_set(sink, "linger", 0.0, nullptr);
  stop_item();
}

}  // namespace lvds::tool
