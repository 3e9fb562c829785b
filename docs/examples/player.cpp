// SPDX-License-Identifier: LGPL-2.1-or-later
// A player that embeds lvdssink.
//
//   player VIDEO [PROPERTY=VALUE...]
//
// While it plays, type PROPERTY=VALUE (dimming=40, opc=software) to change the sink, or "pause"
// to stop and go on. It prints panel-stats once a second. Ctrl-C and SIGTERM power the panel down
// in order.
#include <glib-unix.h>
#include <gst/gst.h>
#include <gst/video/video.h>

#include <csignal>
#include <string>

namespace {

struct Player {
  GMainLoop* loop = g_main_loop_new(nullptr, FALSE);
  GstElement* playbin = gst_element_factory_make("playbin", nullptr);
  GstElement* sink = gst_element_factory_make("lvdssink", nullptr);
  bool paused = false;
  int exit_code = 0;
};

bool set_property(GstElement* sink, const std::string& setting) {
  const size_t equals = setting.find('=');
  const std::string name = setting.substr(0, equals);
  if (equals == std::string::npos ||
      g_object_class_find_property(G_OBJECT_GET_CLASS(sink), name.c_str()) == nullptr) {
    g_printerr("'%s' is not PROPERTY=VALUE; see gst-inspect-1.0 lvdssink.\n", setting.c_str());
    return false;
  }
  gst_util_set_object_arg(G_OBJECT(sink), name.c_str(), setting.c_str() + equals + 1);
  return true;
}

// Two white bars near the top left corner, in pixels of the panel.
GstVideoOverlayComposition* make_pause_sign() {
  GstBuffer* white = gst_buffer_new_allocate(nullptr, 4, nullptr);
  gst_buffer_memset(white, 0, 0xFF, 4);
  gst_buffer_add_video_meta(white, GST_VIDEO_FRAME_FLAG_NONE,
                            GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, 1, 1);
  GstVideoOverlayComposition* sign = gst_video_overlay_composition_new(nullptr);
  for (const int x : {32, 64}) {
    GstVideoOverlayRectangle* bar = gst_video_overlay_rectangle_new_raw(
        white, x, 32, 16, 56, GST_VIDEO_OVERLAY_FORMAT_FLAG_NONE);
    gst_video_overlay_composition_add_rectangle(sign, bar);
    gst_video_overlay_rectangle_unref(bar);
  }
  gst_buffer_unref(white);
  return sign;
}

void toggle_pause(Player& player) {
  player.paused = !player.paused;
  gst_element_set_state(player.playbin, player.paused ? GST_STATE_PAUSED : GST_STATE_PLAYING);
  GstVideoOverlayComposition* sign = player.paused ? make_pause_sign() : nullptr;
  g_object_set(player.sink, "overlay", sign, nullptr);
  if (sign != nullptr) gst_video_overlay_composition_unref(sign);
  g_print(player.paused ? "Paused\n" : "Playing\n");
}

gboolean print_stats(gpointer data) {
  GstStructure* stats = nullptr;
  g_object_get(static_cast<Player*>(data)->sink, "panel-stats", &stats, nullptr);
  gchar* text = gst_structure_to_string(stats);
  g_print("%s\n", text);
  g_free(text);
  gst_structure_free(stats);
  return G_SOURCE_CONTINUE;
}

gboolean on_input(GIOChannel* input, GIOCondition /*condition*/, gpointer data) {
  gchar* line = nullptr;
  if (g_io_channel_read_line(input, &line, nullptr, nullptr, nullptr) != G_IO_STATUS_NORMAL) {
    return G_SOURCE_REMOVE;
  }
  Player& player = *static_cast<Player*>(data);
  if (g_str_equal(g_strstrip(line), "pause") != FALSE) {
    toggle_pause(player);
  } else {
    set_property(player.sink, line);
  }
  g_free(line);
  return G_SOURCE_CONTINUE;
}

gboolean quit(gpointer data) {
  g_main_loop_quit(static_cast<Player*>(data)->loop);
  return G_SOURCE_CONTINUE;
}

gboolean on_message(GstBus* /*bus*/, GstMessage* message, gpointer data) {
  Player& player = *static_cast<Player*>(data);
  if (message->type == GST_MESSAGE_LATENCY) gst_bin_recalculate_latency(GST_BIN(player.playbin));
  if (message->type == GST_MESSAGE_ERROR) {
    GError* error = nullptr;
    gst_message_parse_error(message, &error, nullptr);
    g_printerr("%s\n", error->message);
    g_error_free(error);
    player.exit_code = 1;
  }
  if (message->type == GST_MESSAGE_ERROR || message->type == GST_MESSAGE_EOS) quit(data);
  return G_SOURCE_CONTINUE;
}

}  // namespace

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  Player player;
  if (argc < 2 || player.sink == nullptr || player.playbin == nullptr) {
    g_printerr("usage: player VIDEO [PROPERTY=VALUE...], with lvdssink in GST_PLUGIN_PATH\n");
    return 2;
  }
  for (int i = 2; i < argc; ++i) {
    if (!set_property(player.sink, argv[i])) return 2;
  }
  gchar* uri = gst_uri_is_valid(argv[1]) != FALSE ? g_strdup(argv[1])
                                                  : gst_filename_to_uri(argv[1], nullptr);
  g_object_set(player.playbin, "uri", uri, "video-sink", player.sink, nullptr);
  g_free(uri);
  // playbin's default flags put a deinterlacer of its own in front of the sink's.
  gst_util_set_object_arg(G_OBJECT(player.playbin), "flags", "video+audio+text+soft-volume");

  GstBus* bus = gst_element_get_bus(player.playbin);
  gst_bus_add_watch(bus, on_message, &player);
  gst_object_unref(bus);
  GIOChannel* input = g_io_channel_unix_new(0);
  g_io_add_watch(input, G_IO_IN, on_input, &player);
  g_io_channel_unref(input);
  g_timeout_add_seconds(1, print_stats, &player);
  // By default these signals end the process at once, and leave the panel to the guardian.
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) g_unix_signal_add(number, quit, &player);

  gst_element_set_state(player.playbin, GST_STATE_PLAYING);
  g_main_loop_run(player.loop);
  print_stats(&player);
  gst_element_set_state(player.playbin, GST_STATE_NULL);  // returns when the panel is off
  gst_object_unref(player.playbin);
  g_main_loop_unref(player.loop);
  return player.exit_code;
}
