// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel play as a sign, and lvds-panel control.
#include <sys/socket.h>
#include <sys/un.h>

#include <csignal>

#include "tests/support/rig.h"
#include "tests/support/signals.h"
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

struct SignFolder : Shell {
  SignFolder() {
    write("p.panel", tiny_profile());
    ok("mkdir clips");
  }

  // A video, or by its suffix an image.
  void make(const std::string& name, const std::string& colour, double seconds = 0.2) const {
    const bool is_image = name.ends_with(".jpg") || name.ends_with(".png");
    ok(cat("ffmpeg -nostdin -v error -f lavfi -i color=", colour, ":s=64x16:r=30:d=", seconds,
           is_image ? " -frames:v 1 '" : " '", name, "'"));
  }

  // The colours of the capture by their first letters, and the refreshes of each.
  [[nodiscard]] std::pair<std::string, std::vector<int>> played() const {
    std::string colours;
    std::vector<int> counts;
    for (const uint32_t pixel : first_pixels(path("out"))) {
      const char colour = "kbgcrmyw"[(pixel >> 21 & 4) | (pixel >> 14 & 2) | (pixel >> 7 & 1)];
      if (!colours.ends_with(colour)) {
        colours += colour;
        counts.push_back(0);
      }
      ++counts.back();
    }
    return {colours, counts};
  }
};

const std::string kPlay =
    "timeout 50 lvds-panel play panel=p.panel payload=rgb bit-depth=8 device=out trace=trace "
    "--force "
    "--audio-sink 'fakesink sync=true' ";

LVDS_TEST(what_does_not_play_is_skipped_with_a_warning_and_one_power_cycle) {
  const SignFolder sign;
  sign.make("clips/1 first.mp4", "red");
  sign.make("whole.mp4", "white", 2);
  sign.ok(
      "head -c 1500 whole.mp4 >clips/2.mp4; cp whole.mp4 clips/.hidden.mp4; echo words "
      ">clips/3.txt; "
      ": >clips/4.mkv; mkfifo clips/5.ts; mkdir clips/6; ln -s nowhere clips/7.mp4");
  sign.make("clips/8.mkv", "blue");
  const Result result = sign.run(kPlay + "--stall-seconds 2 missing.mp4 clips");
  CHECK_EQ(result.status, 0);
  CHECK_EQ(sign.played().first, "rb");
  for (const char* item : {"missing.mp4", "2.mp4", "3.txt", "4.mkv", "7.mp4"})
    CHECK_HAS(result.err, cat(item, ": skipped. "));
  CHECK_HAS(result.err, "5.ts: skipped. It has stalled");
  CHECK_EQ(Trace(sign.path("trace")).changes(Signal::Vdd).size(), 2);
}

LVDS_TEST(it_fails_when_nothing_plays_and_when_the_panel_does_not) {
  const SignFolder sign;
  sign.write("bad.mp4", "words");
  sign.write("empty.m3u", "#EXTM3U\n");
  for (const char* list : {"clips", "bad.mp4", "empty.m3u", "missing.mp4 bad.mp4"})
    sign.fails(cat("timeout 50 lvds-panel play --loop panel=p.panel device=virtual ", list), 3,
               "Nothing in the list plays");
  sign.make("good.mp4", "red");
  sign.fails("timeout 50 lvds-panel play --loop panel=nonesuch device=virtual good.mp4", 3,
             "nonesuch");
}

// A capture has a refresh for each 60th of a second.
LVDS_TEST(an_m3u_plays_images_for_their_time_and_sound_over_black) {
  const SignFolder sign;
  sign.make("clips/a.jpg", "red");
  sign.make("clips/b.png", "blue");
  sign.make("c.mp4", "white");
  sign.ok("ffmpeg -nostdin -v error -f lavfi -i sine=d=1 clips/tone.wav");
  sign.write("clips/list.m3u",
             cat("\xEF\xBB\xBF#EXTM3U\r\n#EXTINF:1,A\r\na.jpg\r\n\r\ntone.wav\r\nb.png\r\nfile://",
                 sign.path("c.mp4"), "\r\n"));
  sign.ok(kPlay + "--still-seconds 1.5 --volume 0.5 clips/list.m3u");
  const auto [colours, counts] = sign.played();
  CHECK_EQ(colours, "rkbw");
  CHECK(counts[0] >= 80 && counts[1] >= 20 && counts[2] >= 80);
  CHECK_EQ(Trace(sign.path("trace")).changes(Signal::Vdd).size(), 2);
}

LVDS_TEST(a_slow_slide_is_no_stall) {
  const SignFolder sign;
  sign.ok("ffmpeg -nostdin -v error -f lavfi -i color=red:s=64x16:r=1/2:d=4 slides.mp4");
  CHECK_EQ(sign.run(kPlay + "--stall-seconds 1 slides.mp4").err.find("skipped"), std::string::npos);
}

struct RunningSign : SignFolder {
  RunningSign() {
    make("clips/a.mp4", "red", 100);
    make("clips/c.mp4", "blue", 100);
    write("clips/b.mp4", "words");
    write("p.panel",
          profile_text("cmo-v315b3-ln3",
                       {{"width", "16"}, {"height", "4"}, {"width-mm", ""}, {"height-mm", ""}}));
    start();
  }

  void start() {
    player.emplace(std::vector<std::string>{built("gst-plugin/tool/lvds-panel"), "play", "--loop",
                                            path("clips"), "--control", path("socket"), "--force",
                                            "device=virtual", "panel=" + path("p.panel"),
                                            "trace=" + path("trace")});
    await("duty=100");
  }
  std::string control(const std::string& words) const {
    return ok("lvds-panel control --control socket " + words);
  }
  void await(const std::string& text) const {
    context(text);
    CHECK(eventually([&] {
      return run("lvds-panel control --control socket stats").out.find(text + "\n") !=
             std::string::npos;
    }));
  }
  [[nodiscard]] double stat(const std::string& name) const {
    return Parsed(control("--json stats")).number("$['" + name + "']");
  }
  void check_it_plays_on() const {
    const double before = stat("frames-shown");
    CHECK(eventually([&] { return stat("frames-shown") > before + 3; }));
  }
  void finish() {
    player->signal(SIGTERM);
    CHECK_EQ(player->finish(), 0);
    CHECK(!has("socket"));
  }

  std::optional<Process> player;
};

LVDS_TEST(control_dims_skips_pauses_and_takes_a_screenshot) {
  RunningSign sign;
  CHECK_EQ(sign.ok("stat -c %a socket"), "660\n");
  sign.control("dimming=40 volume=0.25");
  sign.await("duty=40");
  CHECK_EQ(sign.stat("volume"), 0.25);
  sign.control("screenshot shot.png");
  CHECK_NEAR(Png(sign.path("shot.png")).at(8, 2) >> 16, 255, 3);
  sign.fails("lvds-panel control --control socket screenshot shot.png", 3, "--force");
  for (const auto& [word, item] : {std::pair{"next", "c"}, {"previous", "a"}, {"previous", "c"}}) {
    sign.control(word);
    sign.await(cat("/", item, ".mp4"));
  }
  // The folder is read again for the next round.
  sign.make("clips/0.mp4", "white", 100);
  sign.control("next");
  sign.await("/0.mp4");
  sign.await("duty=40");
  sign.control("pause");
  sign.await("paused=true");
  CHECK(eventually([&] {
    const double before = sign.stat("frames-shown");
    g_usleep(300'000);
    return sign.stat("frames-shown") == before;
  }));
  sign.control("resume");
  sign.check_it_plays_on();
  sign.finish();
  CHECK_EQ(Trace(sign.path("trace")).changes(Signal::Vdd).size(), 2);
}

LVDS_TEST(standby_lasts_through_the_items_of_a_night) {
  RunningSign sign;
  sign.control("standby=true");
  sign.await("duty=0");
  sign.control("next");
  sign.await("/c.mp4");
  sign.control("next standby=false");
  sign.await("duty=100");
  sign.check_it_plays_on();
  sign.finish();
  CHECK_EQ(Trace(sign.path("trace")).changes(Signal::Vdd).size(), 4);
}

LVDS_TEST(a_bad_huge_or_silent_client_disturbs_nothing) {
  RunningSign sign;
  for (const auto& [words, cause] : {std::pair{"dimming=500", "cannot be '500'"},
                                     {"device=/dev/null", "not a property that control can change"},
                                     {"linger=0", "not a property that control can change"},
                                     {"opc=panel", "cannot take opc=panel"},
                                     {"overlay-file=missing.png", "missing.png"},
                                     {"volume=50", "0 to 1"},
                                     {"dance", "none of"}})
    sign.fails(cat("lvds-panel control --control socket ", words), 3, cause);
  std::vector<ext::Fd> clients;
  const auto client = [&](const std::string& bytes) {
    sockaddr_un address{.sun_family = AF_UNIX};
    g_strlcpy(address.sun_path, sign.path("socket").c_str(), sizeof address.sun_path);
    const int fd = clients.emplace_back(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)).get();
    CHECK_EQ(connect(fd, reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
    send(fd, bytes.data(), bytes.size(), MSG_NOSIGNAL);
  };
  for (int silent = 0; silent < 40; ++silent) client("");
  for (const std::string& bytes :
       {std::string(10'000'000, 'x'), std::string("\0\xFF\xFE\n", 4), std::string("'\n"),
        std::string("\xFF=\xFF\n"), std::string("\n"), std::string("screenshot\n"),
        std::string("dimming=1")})
    client(bytes);
  clients.pop_back();
  sign.check_it_plays_on();
  sign.control("next");
  sign.await("/c.mp4");
  sign.await("duty=100");
  sign.finish();
  CHECK_EQ(sign.player->output.find("CRITICAL"), std::string::npos);
}

LVDS_TEST(only_a_dead_players_socket_is_replaced) {
  RunningSign sign;
  const std::string second = "lvds-panel play clips panel=p.panel device=virtual --control ";
  sign.fails(second + "socket", 4, "in use");
  sign.fails(second + "p.panel", 3, "no socket");
  sign.fails(second + std::string(200, 'x'), 3, "shorter");
  sign.player->signal(SIGKILL);
  sign.player->finish();
  sign.fails("lvds-panel control --control socket stats", 4, "No player answers");
  sign.start();
  sign.finish();
}

// The guide's own lines, on the virtual panel.
LVDS_TEST(the_guide_to_signs_runs) {
  const SignFolder sign;
  sign.make("clips/a.mp4", "red", 1);
  sign.make("left.mp4", "red");
  sign.make("right.mp4", "blue");
  sign.make("logo.png", "white");
  const std::string guide = read_file(source_path("docs/signs.md"));
  const auto line_with = [&](const std::string& text) {
    const size_t start = guide.find(text);
    CHECK(start != std::string::npos);
    return guide.substr(start, guide.find("\n```", start) - start);
  };
  sign.write("my.conf",
             "[lvdssink]\npanel = cmo-v315b3-ln3\ndevice = virtual\nsnapshot = panel.png\n");
  g_setenv("LVDS_CONFIG", sign.path("my.conf").c_str(), TRUE);
  sign.ok(line_with("gst-launch-1.0 compositor"));
  const Png both(sign.path("panel.png"));
  CHECK(both.at(300, 384) >> 16 > 240 && (both.at(1000, 384) & 0xFF) > 240);
  std::string play = line_with("lvds-panel play --still");
  replace_all(play, "/srv/sign", "clips --force");
  sign.ok(play);
  CHECK_EQ(Png(sign.path("panel.png")).at(0, 0), 0xFFFFFF);
}

}  // namespace
}  // namespace lvds::test
