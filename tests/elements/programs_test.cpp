// SPDX-License-Identifier: LGPL-2.1-or-later
// The examples and GStreamer's own tools, run as processes.
#include <algorithm>
#include <csignal>
#include <cstdio>
#include <deque>

#include "tests/support/rig.h"
#include "tests/support/signals.h"

namespace lvds::test {
namespace {

// 25 fps; the left half has level 50 and the right half 200.
std::string two_greys(const TempDir& folder, int frames) {
  std::string bytes = "YUV4MPEG2 W32 H4 F25:1 Ip A1:1 C420\n";
  for (int i = 0; i < frames; ++i) {
    bytes += "FRAME\n";
    for (int y = 0; y < 4; ++y) bytes += std::string(16, char(59)) + std::string(16, char(188));
    bytes += std::string(64, char(128));
  }
  return folder.write("greys.y4m", bytes);
}

void check_went_down_in_order(const std::string& path) {
  const Trace trace(path);
  CHECK(trace.time_of(Signal::Data, 0) >= trace.time_of(Signal::Backlight, 0) + 200);
  CHECK(trace.time_of(Signal::Vdd, 0) >= trace.time_of(Signal::Data, 0));
}

LVDS_TEST(the_player_changes_dimming_and_opc_and_stops_on_sigterm) {
  const TempDir folder;
  Process player({built("docs/examples/player"), two_greys(folder, 5000), "device=virtual",
                  "panel=" + shrunk_panel(folder, "lg-lc320wud"), "trace=" + folder.path("trace")});
  CHECK(player.read_until("duty=(double)100,"));
  player.type("dimming=40\nopc=panel\n");
  CHECK(player.read_until("duty=(double)40,"));
  player.signal(SIGTERM);
  CHECK_EQ(player.finish(), 0);
  CHECK_HAS(player.output, "refresh-hz=(double)100");
  CHECK(Trace(folder.path("trace")).time_of(Signal::OpcEnable, 1) > 0);
  check_went_down_in_order(folder.path("trace"));
}

LVDS_TEST(the_player_shows_a_pause_sign) {
  const TempDir folder;
  const std::string panel = profile_text("cmo-v315b3-ln3", {{"width", "128"}, {"height", "96"}});
  Process player({built("docs/examples/player"), two_greys(folder, 5000), "payload=rgb",
                  "panel=" + folder.write("p.panel", panel), "device=" + folder.path("out")});
  const auto shows_sign = [&] {
    const Pixels all = words_of<uint32_t>(read_file(folder.path("out")));
    const size_t last = (all.size() / 128 / 96 - 1) * 128 * 96;
    return (all.at(last + 40) & 0xFFFFFF) == 0 &&
           (all.at(last + size_t{33} * 128 + 40) & 0xFFFFFF) == 0xFFFFFF;
  };
  CHECK(player.read_until("duty=(double)100,"));
  CHECK(!shows_sign());
  player.type("pause\n");
  CHECK(eventually(shows_sign));
  player.type("pause\n");
  CHECK(eventually([&] { return !shows_sign(); }));
  player.signal(SIGTERM);
  CHECK_EQ(player.finish(), 0);
}

LVDS_TEST(ctrl_c_stops_gst_launch_in_order) {
  const TempDir folder;
  for (const char* option : {"-m", "-me"}) {
    Process launch({"env", "LC_ALL=C", "gst-launch-1.0", option, "videotestsrc", "!", "lvdssink",
                    "device=virtual", "panel=" + shrunk_panel(folder, "lg-lc320wud"),
                    "trace=" + folder.path("trace")});
    CHECK(launch.read_until("New clock"));
    launch.signal(SIGINT);
    CHECK_EQ(launch.finish(), 0);
    check_went_down_in_order(folder.path("trace"));
  }
}

// By each frame's timestamp in ms, when it was shown in µs.
std::map<int64_t, int64_t> frames_in(const std::string& output) {
  std::map<int64_t, int64_t> frames;
  for (const std::string& line : split(output, "\n")) {
    const auto words = split(line, " ");
    if (words.size() == 6 && words[0] == "frame")
      frames[std::stoll(words[1])] = std::stoll(words[4]);
  }
  return frames;
}

LVDS_TEST(two_wall_tiles_show_their_parts_of_one_frame_within_a_refresh) {
  const TempDir folder;
  const std::string wall = built("docs/examples/wall");
  const std::string video = two_greys(folder, 150);
  const std::string panel = "panel=" + folder.write("p.panel", tiny_profile());
  Process clock({wall, "clock", "127.0.0.1", "0"});
  CHECK(clock.read_until("port\n"));
  std::deque<Process> tiles;
  for (const std::string column : {"1", "2"}) {
    tiles.emplace_back(std::vector<std::string>{
        wall, "tile", "127.0.0.1", split(clock.output, " ")[0], "3", column + "/2", "1/1", video,
        panel, "payload=rgb", "bit-depth=8", "device=" + folder.path(column)});
    g_usleep(310'000);  // so that only the clock can bring them together
  }
  for (Process& tile : tiles) CHECK_EQ(tile.finish(), 0);
  CHECK_EQ(first_pixels(folder.path("1")).back(), 0x323232);
  CHECK_EQ(first_pixels(folder.path("2")).back(), 0xC8C8C8);

  const auto right = frames_in(tiles[1].output);
  std::vector<int64_t> gaps_us;
  for (const auto& [pts, at] : frames_in(tiles[0].output)) {
    if (right.contains(pts)) gaps_us.push_back(std::abs(at - right.at(pts)));
  }
  CHECK(gaps_us.size() >= 30);
  std::sort(gaps_us.begin(), gaps_us.end());
  g_print("%s\n", cat(gaps_us.size(), " frames; the tiles differ by ", gaps_us[gaps_us.size() / 2],
                      " us at the median and ", gaps_us.back(), " us at most")
                      .c_str());
  // A busy machine may hold one process up for a frame or two.
  CHECK_WITHIN(gaps_us[gaps_us.size() * 9 / 10], 0, 20'000);
}

}  // namespace
}  // namespace lvds::test
