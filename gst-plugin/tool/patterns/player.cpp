#include "tool/patterns/player.h"

#include <gst/video/video.h>

#include <cmath>
#include <csignal>
#include <filesystem>
#include <thread>

#include "picture/input/gst_refs.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

volatile std::sig_atomic_t interrupted = 0;

// The plugin that was built or installed with this program, else the one that GStreamer finds.
GstElement* make_sink() {
  gst_init(nullptr, nullptr);
  std::error_code ignored;
  const auto folder = std::filesystem::canonical("/proc/self/exe", ignored).parent_path();
  for (const char* place : {"../libgstlvds.so", "../" LVDS_PLUGIN_SUBDIR "/libgstlvds.so"}) {
    const std::string path = std::filesystem::canonical(folder / place, ignored);
    if (!path.empty() && ObjectRef<GstPlugin>(gst_plugin_load_file(path.c_str(), nullptr))) break;
  }
  if (GstElement* sink = gst_element_factory_make("lvdssink", nullptr)) return sink;
  throw Error(
      Error::Kind::NotFound,
      "GStreamer does not find lvdssink. Set GST_PLUGIN_PATH to the folder of libgstlvds.so.");
}

void set_property(GstElement* sink, const std::string& name, const std::string& text) {
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(sink), name.c_str());
  if (spec == nullptr || (spec->flags & G_PARAM_WRITABLE) == 0) {
    throw UsageError("lvdssink has no property '", name,
                     "' to set; gst-inspect-1.0 lvdssink lists them.");
  }
  GValue value = G_VALUE_INIT;
  const Owned<GValue, g_value_unset> owner(g_value_init(&value, spec->value_type));
  if (spec->value_type == G_TYPE_STRING) {
    g_value_set_string(&value, text.c_str());
  } else if (gst_value_deserialize_with_pspec(&value, text.c_str(), spec) == FALSE ||
             g_param_value_validate(spec, &value) != FALSE) {
    throw UsageError(name, " cannot be '", text, "'; gst-inspect-1.0 lvdssink lists its values.");
  }
  g_object_set_property(G_OBJECT(sink), name.c_str(), &value);
}

Error error_in(GstMessage* message) {
  GError* error = nullptr;
  gst_message_parse_error(message, &error, nullptr);
  const Owned<GError, g_error_free> owner(error);
  if (g_error_matches(error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE) != FALSE) {
    return {Error::Kind::Violation, error->message};
  }
  const bool input =
      error->domain == GST_RESOURCE_ERROR &&
      (error->code == GST_RESOURCE_ERROR_SETTINGS || error->code == GST_RESOURCE_ERROR_NOT_FOUND);
  return {input ? Error::Kind::Settings : Error::Kind::Device, error->message};
}

class Player {
 public:
  Player()
      : pipeline_(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))),
        bus_(gst_element_get_bus(pipeline_.get())),
        source_(GST_PAD(gst_object_ref_sink(gst_pad_new("src", GST_PAD_SRC)))) {}
  ~Player() { stop(); }
  Player(const Player&) = delete;
  Player& operator=(const Player&) = delete;

  // Takes the sink, and returns a black picture of the size and depth that it has settled on.
  Picture open(GstElement* sink, const Properties& properties) {
    gst_bin_add(GST_BIN(pipeline_.get()), sink);
    for (const auto& [name, value] : properties) set_property(sink, name, value);
    gst_pad_link(source_.get(), ObjectRef<GstPad>(gst_element_get_static_pad(sink, "sink")).get());
    gst_pad_set_active(source_.get(), TRUE);
    if (gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE) {
      gst_pad_push_event(source_.get(), gst_event_new_stream_start("pattern"));
      // Any caps make it choose its mode, and panel-stats then has the panel's figures.
      send_caps(Picture(2, 2, 8));
    }
    take_messages(0);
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
    while (interrupted == 0 && !ended_) take_messages(100 * GST_MSECOND);
    stop();
    take_messages(0);  // the virtual panel judges the power-down too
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

  void take_messages(GstClockTime timeout) {
    for (; const MiniRef<GstMessage> message{gst_bus_timed_pop(bus_.get(), timeout)}; timeout = 0) {
      if (message->type == GST_MESSAGE_ERROR) throw error_in(message.get());
      if (message->type == GST_MESSAGE_EOS) ended_ = true;
      if (message->type == GST_MESSAGE_LATENCY)
        gst_bin_recalculate_latency(GST_BIN(pipeline_.get()));
      if (message->type != GST_MESSAGE_WARNING) continue;
      GError* warning = nullptr;
      gst_message_parse_warning(message.get(), &warning, nullptr);
      note(Owned<GError, g_error_free>(warning)->message);
    }
  }

  void stop() {
    gst_pipeline_set_auto_flush_bus(GST_PIPELINE(pipeline_.get()), FALSE);
    gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
    if (feeder_.joinable()) feeder_.join();
  }

  ObjectRef<GstElement> pipeline_;
  ObjectRef<GstBus> bus_;
  ObjectRef<GstPad> source_;
  std::thread feeder_;
  bool ended_ = false;
};

}  // namespace

void play(const Pattern& pattern, const Properties& properties, std::optional<double> seconds) {
  GstElement* sink = make_sink();
  // No signal that can be caught may end the process with the panel on.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT})
    std::signal(signal, [](int) { interrupted = 1; });
  std::signal(SIGPIPE, SIG_IGN);
  Player player;
  const Picture black = player.open(sink, properties);
  if (!seconds) note(cat("Showing ", pattern.name, ". Ctrl-C powers the panel down."));
  player.run(pattern, black, seconds);
}

}  // namespace lvds::tool
