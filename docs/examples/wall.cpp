// SPDX-License-Identifier: LGPL-2.1-or-later
// A video wall: one process a panel, each showing its part, all on GStreamer's network clock.
//
//   wall clock ADDRESS PORT
//   wall tile HOST PORT START COLUMN/COLUMNS ROW/ROWS VIDEO [PROPERTY=VALUE...]
//
// The clock counts from 0, and the video starts when it reads START seconds. Columns and rows count
// from 1. A tile prints each frame's timestamp and when it is shown, on this machine's own clock.
#include <glib-unix.h>
#include <gst/net/net.h>
#include <gst/video/videooverlay.h>

#include <csignal>
#include <cstdio>
#include <cstring>
#include <string>

namespace {

int number(const char* text) { return static_cast<int>(g_ascii_strtoll(text, nullptr, 10)); }

struct Tile {
  GMainLoop* loop = nullptr;
  int column = 0;
  int columns = 0;
  int row = 0;
  int rows = 0;
  GstClock* clock = nullptr;
  GstElement* sink = nullptr;
  guint64 last_pts = GST_CLOCK_TIME_NONE;
  int exit_code = 0;
};

int serve_clock(GMainLoop* loop, const char* address, int port) {
  GstClock* clock = GST_CLOCK(g_object_new(GST_TYPE_SYSTEM_CLOCK, nullptr));
  gst_clock_set_calibration(clock, gst_clock_get_internal_time(clock), 0, 1, 1);
  GstNetTimeProvider* provider = gst_net_time_provider_new(clock, address, port);
  if (provider == nullptr) {
    g_printerr("Cannot listen on %s, port %d. Choose another port, or 0.\n", address, port);
    return 1;
  }
  g_object_get(provider, "port", &port, nullptr);
  g_print("%d is the clock's port\n", port);
  g_main_loop_run(loop);
  gst_object_unref(provider);
  gst_object_unref(clock);
  return 0;
}

// The render rectangle is the whole wall, placed so that this tile's part falls on the panel. The
// sink reads and scales only that part. To allow for bezels, add them to the width and height.
GstBusSyncReply place_tile(GstBus* /*bus*/, GstMessage* message, gpointer data) {
  const Tile& tile = *static_cast<Tile*>(data);
  int width = 0;
  int height = 0;
  if (gst_message_has_name(message, "lvds-mode") != FALSE &&
      gst_structure_get(gst_message_get_structure(message), "width", G_TYPE_INT, &width, "height",
                        G_TYPE_INT, &height, nullptr) != FALSE) {
    gst_video_overlay_set_render_rectangle(GST_VIDEO_OVERLAY(tile.sink), (1 - tile.column) * width,
                                           (1 - tile.row) * height, tile.columns * width,
                                           tile.rows * height);
  }
  return GST_BUS_PASS;
}

gboolean report_frame(gpointer data) {
  Tile& tile = *static_cast<Tile*>(data);
  GstStructure* stats = nullptr;
  g_object_get(tile.sink, "panel-stats", &stats, nullptr);
  guint64 pts = GST_CLOCK_TIME_NONE;
  guint64 shown_at = GST_CLOCK_TIME_NONE;
  gst_structure_get(stats, "pts", G_TYPE_UINT64, &pts, "shown-at", G_TYPE_UINT64, &shown_at,
                    nullptr);
  gst_structure_free(stats);
  if (pts != tile.last_pts && GST_CLOCK_TIME_IS_VALID(shown_at)) {
    const gint64 ago = GST_CLOCK_DIFF(shown_at, gst_clock_get_time(tile.clock));
    g_print("frame %" G_GUINT64_FORMAT " ms at %" G_GINT64_FORMAT " us\n", pts / GST_MSECOND,
            g_get_monotonic_time() - ago / 1000);
    tile.last_pts = pts;
  }
  return G_SOURCE_CONTINUE;
}

gboolean on_message(GstBus* /*bus*/, GstMessage* message, gpointer data) {
  Tile& tile = *static_cast<Tile*>(data);
  if (message->type == GST_MESSAGE_ERROR) {
    GError* error = nullptr;
    gst_message_parse_error(message, &error, nullptr);
    g_printerr("%s\n", error->message);
    g_error_free(error);
    tile.exit_code = 1;
  }
  if (message->type == GST_MESSAGE_ERROR || message->type == GST_MESSAGE_EOS) {
    g_main_loop_quit(tile.loop);
  }
  return G_SOURCE_CONTINUE;
}

int show_tile(Tile& tile, char** words) {
  tile.clock = gst_net_client_clock_new(nullptr, words[0], number(words[1]), 0);
  if (gst_clock_wait_for_sync(tile.clock, 20 * GST_SECOND) == FALSE) {
    g_printerr("No clock answers at %s, port %s. Start `wall clock` there.\n", words[0], words[1]);
    return 1;
  }
  std::string description = "filesrc name=file ! decodebin ! lvdssink name=panel";
  for (char** setting = words + 6; *setting != nullptr; ++setting) {
    description.append(" ").append(*setting);
  }
  GError* error = nullptr;
  GstElement* pipeline = gst_parse_launch(description.c_str(), &error);
  if (error != nullptr) {
    g_printerr("%s\n", error->message);
    return 1;
  }
  gst_child_proxy_set(GST_CHILD_PROXY(pipeline), "file::location", words[5], nullptr);
  tile.sink = gst_bin_get_by_name(GST_BIN(pipeline), "panel");

  // One clock and one base time make one running time in every process.
  gst_pipeline_use_clock(GST_PIPELINE(pipeline), tile.clock);
  gst_element_set_start_time(pipeline, GST_CLOCK_TIME_NONE);
  gst_element_set_base_time(pipeline, g_ascii_strtoull(words[2], nullptr, 10) * GST_SECOND);

  GstBus* bus = gst_element_get_bus(pipeline);
  gst_bus_set_sync_handler(bus, place_tile, &tile, nullptr);
  gst_bus_add_watch(bus, on_message, &tile);
  g_timeout_add(10, report_frame, &tile);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  g_main_loop_run(tile.loop);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  for (void* object : std::initializer_list<void*>{bus, tile.sink, pipeline, tile.clock}) {
    gst_object_unref(object);
  }
  return tile.exit_code;
}

bool read_place(const char* text, int& place, int& count) {
  const char* slash = std::strchr(text, '/');
  place = number(text);
  count = slash != nullptr ? number(slash + 1) : 0;
  return place >= 1 && place <= count && count < 100;
}

}  // namespace

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  Tile tile{.loop = g_main_loop_new(nullptr, FALSE)};
  const GSourceFunc quit = [](gpointer loop) -> gboolean {
    g_main_loop_quit(static_cast<GMainLoop*>(loop));
    return G_SOURCE_CONTINUE;
  };
  for (const int number : {SIGINT, SIGTERM}) g_unix_signal_add(number, quit, tile.loop);

  if (argc == 4 && g_str_equal(argv[1], "clock")) {
    return serve_clock(tile.loop, argv[2], number(argv[3]));
  }
  if (argc >= 8 && g_str_equal(argv[1], "tile") && read_place(argv[5], tile.column, tile.columns) &&
      read_place(argv[6], tile.row, tile.rows)) {
    return show_tile(tile, argv + 2);
  }
  g_printerr(
      "usage: wall clock ADDRESS PORT\n"
      "       wall tile HOST PORT START COLUMN/COLUMNS ROW/ROWS VIDEO [PROPERTY=VALUE...]\n");
  return 2;
}
