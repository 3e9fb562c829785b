// SPDX-License-Identifier: LGPL-2.1-or-later
// linger: the panel stays lit from one video to the next, and still goes down in order.
#include <csignal>

#include "panel/text_file.h"
#include "tests/support/fed_panel.h"
#include "tests/support/signals.h"

namespace lvds::test {
namespace {

using enum Signal;

const std::string kVideo = "videotestsrc num-buffers=3 ! " + tiny_caps() + " ! ";

LVDS_TEST(a_list_of_three_rates_is_one_power_cycle) {
  WiredPanel board;
  std::vector<std::string> command{"gst-play-1.0", "--no-interactive",
                                   "--videosink=" + board.sink("linger=600")};
  for (const char* rate : {"24", "25", "30"}) {
    command.push_back(board.folder.path(cat(rate, ".mkv")));
    CHECK_EQ(Pipeline(cat("videotestsrc num-buffers=8 ! video/x-raw,width=64,height=64,framerate=",
                          rate, "/1 ! jpegenc ! matroskamux ! filesink location=", command.back()))
                 .run(),
             "");
  }
  // The end of the process cuts the ten minutes short.
  board.run_free([&] { output_of(command); });
  board.check_one_cycle();
  CHECK_EQ(Trace(board.folder.path("trace")).changes(RefreshHz).size(), 3);
}

LVDS_TEST(the_tool_loops_a_video_with_one_power_cycle) {
  WiredPanel board;
  const std::string clip = board.folder.path("a clip.mkv");
  CHECK_EQ(Pipeline("videotestsrc num-buffers=4 pattern=blink ! video/x-raw,width=64,height=64 ! "
                    "jpegenc ! matroskamux ! filesink location=\"" +
                    clip + "\"")
               .run(),
           "");
  const std::string tool = cat(g_getenv("LVDS_BUILD_DIR"), "/gst-plugin/tool/lvds-panel");
  std::vector<std::string> command{tool, "play", "--loop", clip};
  for (const std::string& word : split(board.sink(""), " ")) {
    if (word != "lvdssink") command.push_back(word);
  }
  Process player(command);
  // Black and white in turn, so sixteen changes are several plays.
  std::optional<uint32_t> last;
  for (int changes = 0; changes < 16;) {
    const std::optional<uint32_t> shown = board.take();
    CHECK(shown.has_value());
    changes += std::exchange(last, shown) != shown ? 1 : 0;
  }
  board.run_free([&] {
    player.signal(SIGTERM);
    CHECK_EQ(player.finish(), 0);
  });
  board.check_one_cycle();
}

LVDS_TEST(another_element_takes_the_panel_over_and_hears_its_mode) {
  WiredPanel board;
  board.run_free([&] {
    for (const char* linger : {"linger=600", "linger=600 sync=false", "linger=0"}) {
      Pipeline pipeline(kVideo + board.sink(linger));
      CHECK_EQ(pipeline.run(), "");
      CHECK_EQ(pipeline.modes.size(), 1);
      CHECK_WITHIN(pipeline.stat("frames-shown"), 1, 3);
      CHECK_EQ(board.levels(), linger == std::string("linger=0") ? 0 : WiredPanel::kLit);
    }
  });
  board.check_one_cycle();
}

LVDS_TEST(the_link_is_fed_until_the_time_is_up) {
  WiredPanel board;
  Pipeline pipeline(
      "videotestsrc num-buffers=3 pattern=white ! video/x-raw,format=BGRx,width=64,height=64 ! " +
      board.sink("linger=1.5"));
  board.run_free([&] { CHECK_EQ(pipeline.run(), ""); });
  int refreshes = 0;
  for (; board.take(); ++refreshes) continue;
  CHECK(refreshes > 6);
  // The link stops first, and the trace is written last.
  CHECK(eventually([&] { return Trace(board.folder.path("trace")).changes(Vdd).size() == 2; }));
  board.check_one_cycle();
  const Trace trace(board.folder.path("trace"));
  CHECK(trace.time_of(Backlight, 0) - trace.time_of(Backlight, 1) >= 1500);
}

LVDS_TEST(other_settings_take_a_lingering_panel_down_first) {
  WiredPanel board;
  board.run_free([&] {
    CHECK_EQ(Pipeline(kVideo + board.sink("linger=600")).run(), "");
    CHECK_EQ(
        Pipeline(kVideo + board.sink("mapping=jeida trace=" + board.folder.path("second"))).run(),
        "");
  });
  board.check_one_cycle();
  CHECK_EQ(Trace(board.folder.path("second")).changes(Vdd).size(), 2);
}

LVDS_TEST(a_killed_player_leaves_the_panel_off_lingering_or_not) {
  for (const int signal : {SIGTERM, SIGKILL}) {
    WiredPanel board;
    board.run_free([&] {
      Process player({"sh", "-c",
                      "exec gst-launch-1.0 -q videotestsrc ! " + tiny_caps() + " ! " +
                          board.sink("linger=600")});
      CHECK(eventually([&] { return board.levels() == WiredPanel::kLit; }));
      player.signal(signal);
      CHECK_EQ(player.finish(), -signal);
      CHECK(eventually([&] { return board.levels() == 0; }));
    });
  }
}

}  // namespace
}  // namespace lvds::test
