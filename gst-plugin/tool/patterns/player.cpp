#include "tool/patterns/player.h"

#include <gst/video/video.h>

#include <cmath>
#include <thread>

#include "tool/output.h"

namespace lvds::tool {
namespace {

class Player {
 public:
  Player()
      : pipeline_(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))),
        source_(GST_PAD(gst_object_ref_sink(gst_pad_new("src", GST_PAD_SRC)))) {}
  ~Player() { stop(); }
  Player(const Player&) = delete;
  Player& operator=(const Player&) = delete;

  // Returns a black picture of the size and depth that the sink has settled on.
  Picture open(GstElement* sink) {
    gst_bin_add(GST_BIN(pipeline_.get()), sink);
    gst_pad_link(source_.get(), ObjectRef<GstPad>(gst_element_get_static_pad(sink, "sink")).get());
    gst_pad_set_active(source_.get(), TRUE);
    if (gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE) {
      gst_pad_push_event(source_.get(), gst_event_new_stream_start("pattern"));
      // Any caps make it choose its mode, and panel-stats then has the panel's figures.
      send_caps(Picture(2, 2, 8));
    }
    take_messages(pipeline_.get(), 0);
    GstStructure* stats = nullptr;
    g_object_get(sink, "panel-stats", &stats, nullptr);
    const StructureRef owner(stats);
    int width = 0;
    int height = 0;
    int depth = 0;
    if (gst_structure_get(stats, "width", G_TYPE_INT, &width, "height", G_TYPE_INT, &height,
                          "bit-depth", G_TYPE_INT, &depth, nullptr) == FALSE) {
      throw Error(Error::Kind::Device, "lvdssink did not start. Run with GST_DEBUG=3 to see why.");
    }
    return {width, height, depth};
  }

  void run(const Pattern& pattern, const Picture& black, std::optional<double> seconds) {
    send_caps(black);
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    gst_pad_push_event(source_.get(), gst_event_new_segment(&segment));
    std::vector<BufferRef> frames;
    for (const auto& draw : pattern.pictures) {
      Picture picture = black;
      draw(picture);
      frames.emplace_back(
          gst_buffer_new_memdup(picture.pixels().data(), 4 * picture.pixels().size()));
    }
    feeder_ = std::thread([this, seconds, all = std::move(frames)] { feed(all, seconds); });
    while (!was_interrupted() && !take_messages(pipeline_.get(), 100 * GST_MSECOND)) continue;
    stop();
    take_messages(pipeline_.get(), 0);  // the virtual panel judges the power-down too
  }

 private:
  void send_caps(const Picture& picture) {
    GstVideoInfo info;
    gst_video_info_set_format(
        &info, picture.depth == 10 ? GST_VIDEO_FORMAT_BGR10A2_LE : GST_VIDEO_FORMAT_BGRx,
        picture.width, picture.height);
    gst_pad_push_event(source_.get(),
                       gst_event_new_caps(MiniRef<GstCaps>(gst_video_info_to_caps(&info)).get()));
  }

  void feed(const std::vector<BufferRef>& frames, std::optional<double> seconds) {
    const bool once = seconds == 0;
    const GstClockTime end = seconds ? std::llround(*seconds * GST_SECOND) : GST_CLOCK_TIME_NONE;
    for (uint64_t i = 0; once ? i < frames.size() : i * GST_SECOND < end; ++i) {
      GstBuffer* buffer = gst_buffer_copy(frames[i % frames.size()].get());
      if (!once) {
        buffer->pts = i * GST_SECOND;
        buffer->duration = std::min<GstClockTime>(GST_SECOND, end - buffer->pts);
      }
      if (gst_pad_push(source_.get(), buffer) != GST_FLOW_OK) return;
    }
    gst_pad_push_event(source_.get(), gst_event_new_eos());
  }

  void stop() {
    gst_pipeline_set_auto_flush_bus(GST_PIPELINE(pipeline_.get()), FALSE);
    gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
    if (feeder_.joinable()) feeder_.join();
  }

  ObjectRef<GstElement> pipeline_;
  ObjectRef<GstPad> source_;
  std::thread feeder_;
};

}  // namespace

void play(const Pattern& pattern, const Properties& properties, std::optional<double> seconds) {
  const ObjectRef<GstElement> sink = make_sink(properties);
  Player player;
  const Picture black = player.open(sink.get());
  if (!seconds) note(cat("Showing ", pattern.name, ". Ctrl-C powers the panel down."));
  player.run(pattern, black, seconds);
}

}  // namespace lvds::tool
