// SPDX-License-Identifier: LGPL-2.1-or-later
// What outlives or interrupts a player: Ctrl-Z, a suspend, its guardian, and the records it leaves.
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <thread>

#include "ext/lines/state_file.h"
#include "power/guardian_config.h"
#include "tests/support/fed_panel.h"

namespace lvds::test {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

std::vector<std::string> launch_line(const WiredPanel& panel, const std::string& more = "") {
  std::vector<std::string> words{"gst-launch-1.0", "videotestsrc", "pattern=red", "!"};
  for (const std::string& word : split(panel.sink(more), " ")) words.push_back(word);
  return words;
}

// Takes refreshes until the panel has these levels. Each must be whole, and so red at its centre.
void take_until(WiredPanel& panel, int levels) {
  while (panel.levels() != levels)
    CHECK_WITHIN(panel.take().value_or(0) & 0xFFFFFF, 0xFA0000, 0xFF0505);
}

LVDS_TEST(a_stopped_player_has_its_panel_taken_down_and_plays_on_afterwards) {
  WiredPanel panel;
  panel.shrink();  // so that it is stopped in the middle of a refresh
  Process player(launch_line(panel));
  for (int round = 0; round < 2; ++round) {
    take_until(panel, WiredPanel::kLit);
    player.signal(SIGSTOP);
    CHECK(eventually([&] { return panel.levels() == 0; }));
    std::this_thread::sleep_for(round * 2100ms);  // longer than the watchdog waits
    player.signal(SIGCONT);
    // The rest of the refresh that was cut can come only once the supply is back.
    CHECK(panel.take().has_value());
    CHECK(panel.take().has_value());
    CHECK(panel.levels() != 0);
  }
  take_until(panel, WiredPanel::kLit);
  player.signal(SIGINT);
  panel.run_free([&] { CHECK_EQ(player.finish(), 0); });
  CHECK_EQ(panel.levels(), 0);
  CHECK(player.output.find("ERROR") == std::string::npos);
}

LVDS_TEST(a_stopped_player_can_be_ended_while_its_panel_is_down) {
  for (const int number : {SIGINT, SIGKILL}) {
    WiredPanel panel;
    Process player(launch_line(panel));
    take_until(panel, WiredPanel::kLit);
    player.signal(SIGSTOP);
    CHECK(eventually([&] { return panel.levels() == 0; }));
    player.signal(number);
    player.signal(SIGCONT);
    panel.run_free([&] { CHECK_EQ(player.finish(), number == SIGINT ? 0 : -SIGKILL); });
    CHECK_EQ(panel.levels(), 0);
  }
}

void run_hook(const char* when) {
  output_of({built("gst-plugin/guardian/lvds-guardian"), when, "suspend"});
}

LVDS_TEST(the_sleep_hook_returns_with_the_panel_off_and_it_comes_back) {
  for (const char* framing : {"", " payload=lanes framing=framed"}) {
    WiredPanel panel;
    Pipeline pipeline("videotestsrc ! " + panel.sink(framing));
    panel.run_free([&] {
      CHECK(pipeline.reach(GST_STATE_PLAYING));
      run_hook("pre");
      CHECK_EQ(panel.levels(), 0);
      const double shown = pipeline.stat("frames-shown");
      run_hook("post");
      CHECK(eventually([&] { return panel.levels() == WiredPanel::kLit; }));
      CHECK(pipeline.await_stat("frames-shown", shown + 10));
      pipeline.stop();
    });
    CHECK_EQ(pipeline.error, "");
    // The checker knows the profile's rules, and nothing of the sequencer.
    fs::rename(panel.folder.path("trace"), panel.folder.path("trace.vcd"));
    output_of({built("gst-plugin/tool/lvds-panel"), "check", panel.folder.path("trace.vcd"),
               "--panel", panel.folder.path("fed.panel")});
  }
}

LVDS_TEST(a_start_before_a_suspend_waits_and_says_so) {
  WiredPanel panel;
  run_hook("pre");
  Pipeline pipeline("videotestsrc ! " + panel.sink(""));
  panel.run_free([&] {
    pipeline.play();
    CHECK(eventually([&] { return pipeline.read_bus(), !pipeline.warnings.empty(); }));
    CHECK_HAS(pipeline.warnings[0], "gst-lvds-asleep");
    CHECK_EQ(panel.levels(), 0);
    run_hook("post");
    CHECK(pipeline.reach(GST_STATE_PLAYING));
    pipeline.stop();
  });
  panel.check_one_cycle();
}

LVDS_TEST(another_user_can_lengthen_the_off_time_but_not_cancel_it) {
  const TempDir folder;
  g_setenv("LVDS_LOCK_DIR", folder.path("").c_str(), TRUE);
  const std::string own = folder.path(cat("gst-lvds-vdd.", geteuid()));
  const auto as_other = [&](std::optional<int64_t> time) {
    ext::StateFile("other").set(time);
    fs::rename(folder.path(cat("gst-lvds-other.", geteuid())), folder.path("gst-lvds-vdd.4321"));
    return ext::StateFile("vdd").latest_of_all().value_or(-1);
  };
  CHECK_EQ(as_other(5), -1);
  ext::StateFile("vdd").set(1000);
  CHECK(fs::status(own).permissions() == fs::perms(0644));
  CHECK_EQ(as_other(5), 1000);
  CHECK_EQ(as_other(2000), 2000);
  CHECK_EQ(as_other({}), -1);
  CHECK_EQ(as_other(5), 1000);
  fs::permissions(own, fs::perms(0666));
  CHECK_EQ(as_other(5), -1);
}

LVDS_TEST(no_guardian_is_taken_from_a_folder_that_anyone_may_write) {
  for (const auto& [mode, is_started] : {std::pair{0755, true}, {0777, false}}) {
    for (const char* place : {"gst-plugin/guardian", "libexec/gst-lvds"}) {
      WiredPanel panel;
      const TempDir& folder = panel.folder;
      const std::string planted = folder.write(cat("shared/", place, "/lvds-guardian"),
                                               cat("#!/bin/sh\ntouch ", folder.path("ran"), "\n"));
      fs::permissions(planted, fs::perms(0755));
      folder.write("shared/meson-info/empty", "");
      fs::create_directories(folder.path("shared/a/b"));
      fs::copy(built("gst-plugin/libgstlvds.so"), folder.path("shared/a/b"));
      fs::permissions(folder.path("shared"), fs::perms(mode));
      std::vector<std::string> words = launch_line(panel);
      words.insert(words.begin() + 2, "num-buffers=1");
      words.insert(words.begin(), {"env", "GST_PLUGIN_PATH=" + folder.path("shared/a/b"),
                                   "GST_REGISTRY=" + folder.path("registry")});
      panel.run_free([&] { output_of(words); });
      CHECK_EQ(fs::exists(folder.path("ran")), is_started);
    }
  }
}

LVDS_TEST(a_guardian_reads_its_configuration_whole_or_not_at_all) {
  GuardianConfig config{.link = {ext::DeviceKind::V4l2, 0, 9}, .claims = {{Signal::Vgh, 0}}};
  config.panel.profile.power = {.rails = {Signal::Vdd, Signal::Vgh}, .off_time = 1234ms};
  config.host = ext::HostPanel{.real = true, .supply_lingers = 7ms, .lamp = "/sys/lamp"};
  const auto [bytes, descriptors] = write_guardian_config(config);
  ext::HelperMessage message{bytes};
  for (const int fd : descriptors) message.descriptors.emplace_back(dup(fd));
  const GuardianConfig got = read_guardian_config(message);
  CHECK(got.panel.profile.power.rails == config.panel.profile.power.rails);
  CHECK(got.panel.profile.power.off_time == 1234ms && got.link.kind == ext::DeviceKind::V4l2);
  CHECK(got.host && got.host->supply_lingers == 7ms && got.host->lamp == "/sys/lamp");
  CHECK_EQ(got.link.fd, message.descriptors[0].get());
  CHECK(got.claims == decltype(got.claims){{Signal::Vgh, message.descriptors[1].get()}});

  const auto refusal = [&](const std::string& from, const std::string& to) {
    replace_all(message.bytes = bytes, from, to);
    return error_of([&] { read_guardian_config(message); });
  };
  CHECK_HAS(refusal("off-time-us", "off-time-ms"), "another build, which differs in off-time-us");
  CHECK_HAS(refusal("v4l2", "v4l3"), "differs in link-kind");
  CHECK_HAS(refusal(bytes, "gst-lvds 0.1.0 orders 1" + std::string(200, '\0')), "another build");
}

}  // namespace
}  // namespace lvds::test
