// SPDX-License-Identifier: LGPL-2.1-or-later
// What the log and the bus say, for someone who has to find a fault from them alone.
#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>
#include <thread>

#include "tests/support/fake_card.h"
#include "tests/support/fed_panel.h"

namespace lvds::test {
namespace {

struct Log {
  explicit Log(const char* wanted) {
    gst_debug_remove_log_function(gst_debug_log_default);
    const GstLogFunction keep = [](GstDebugCategory* category, GstDebugLevel, const gchar*,
                                   const gchar*, gint, GObject*, GstDebugMessage* message,
                                   gpointer data) {
      const std::string name = gst_debug_category_get_name(category);
      if (!name.starts_with("lvds")) return;
      auto& self = *static_cast<Log*>(data);
      CHECK(eventually([&] { return !self.blocked; }));
      const std::lock_guard lock(self.mutex);
      self.text[name] += cat(gst_debug_message_get(message), "\n");
    };
    gst_debug_add_log_function(keep, this, nullptr);
    gst_debug_set_threshold_from_string(wanted, TRUE);
  }
  ~Log() { gst_debug_remove_log_function_by_data(this); }
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;

  std::atomic<bool> blocked = false;
  std::mutex mutex;
  std::map<std::string, std::string> text;  // by category
};

std::string video(const TempDir& folder, int frames, const std::string& rate,
                  const std::string& more) {
  return cat("videotestsrc num-buffers=", frames, " ! ", tiny_caps(rate),
             " ! lvdssink name=sink sync=false panel=", folder.write("p.panel", tiny_profile()),
             " ", more);
}

LVDS_TEST(info_tells_the_story_of_a_run_and_does_not_grow_with_it) {
  const TempDir folder;
  std::vector<size_t> lines;
  for (const int frames : {2, 100}) {
    Log log("lvds*:4");
    CHECK_EQ(Pipeline(video(folder, frames, "30/1", "device=virtual")).run(), "");
    for (const auto& [category, line] : {std::pair{"lvds", "READY->PAUSED"},
                                         {"lvds", "frames-shown"},
                                         {"lvdsnegotiation", "caps: video/x-raw"},
                                         {"lvdsnegotiation", "the mode is"},
                                         {"lvdsschedule", "scheduled by timestamps"},
                                         {"lvdsplanes", "Only a KMS device has planes"},
                                         {"lvdspower", "backlight is 1"},
                                         {"lvdspower", "vdd is 0"},
                                         {"lvdsvirtual", "by its pins"}}) {
      CHECK_HAS(log.text[category], line);
    }
    lines.push_back(0);
    for (const auto& [category, text] : log.text) lines.back() += std::ranges::count(text, '\n');
  }
  CHECK_EQ(lines[1], lines[0]);
}

LVDS_TEST(debug_tells_the_fate_of_each_frame_under_the_one_name) {
  const TempDir folder;
  Log log("lvds:5");
  Pipeline pipeline(video(folder, 40, "120/1", "device=/dev/null"));
  CHECK_EQ(pipeline.run(), "");
  int dropped = 0;
  for (int id = 1; id < 40; ++id) {
    const auto says = [&](const char* fate) {
      return log.text["lvds"].find(cat("picture ", id, " is ", fate)) != std::string::npos;
    };
    context(cat("picture ", id));
    CHECK(says("shown") != says("dropped"));
    dropped += says("dropped") ? 1 : 0;
  }
  CHECK(dropped > 10);
  CHECK_EQ(dropped, pipeline.stat("frames-dropped"));
}

LVDS_TEST(the_log_says_why_the_video_leaves_its_plane) {
  FakeCard::install();
  const TempDir folder;
  Log log("lvdsplanes:4");
  Pipeline pipeline(video(folder, -1, "60/1", ""));
  pipeline.play();
  CHECK(pipeline.await_stat("frames-zero-copy", 3));
  pipeline.set("dither", "frc");
  CHECK(pipeline.await_stat("draws", 3));
  pipeline.stop();
  CHECK_HAS(log.text["lvdsplanes"], "the video is on a plane");
  CHECK_HAS(log.text["lvdsplanes"], "the video is drawn. The CPU dithers");
  CHECK_EQ(log.text.size(), 1);
}

LVDS_TEST(a_log_that_blocks_holds_up_neither_the_link_nor_the_power) {
  Log log("lvds:9");
  log.blocked = true;
  WiredPanel panel;
  Pipeline pipeline("videotestsrc ! " + tiny_caps() + " ! " + panel.sink(""));
  panel.run_free([&] {
    pipeline.play();
    CHECK(pipeline.await_stat("frames-shown", 20));
    CHECK_EQ(panel.levels(), WiredPanel::kLit);
    std::thread stop([&] { pipeline.stop(); });
    CHECK(eventually([&] { return panel.levels() == 0; }));
    CHECK(log.text.empty());
    log.blocked = false;
    stop.join();
  });
  CHECK_HAS(log.text["lvds"], "vdd is 0");
}

LVDS_TEST(a_bus_error_names_the_code_that_found_it) {
  const TempDir folder;
  for (const auto& [options, origin, detail] :
       {std::tuple{"device=/dev/full", "ext/fd.cpp", "errno 28; caps: video/x-raw"},
        {"device=/dev/null bit-depth=7", "panel/link.cpp", "caps: none yet"}}) {
    Pipeline pipeline(video(folder, 3, "60/1", options));
    pipeline.run();
    CHECK_HAS(pipeline.errors.at(0).debug, origin);
    CHECK_HAS(pipeline.errors.at(0).debug, detail);
  }
}

}  // namespace
}  // namespace lvds::test
