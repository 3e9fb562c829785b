// SPDX-License-Identifier: LGPL-2.1-or-later
// Software overdrive, against a first-order model of the cell and against tables in a profile.
#include <algorithm>

#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr const char* kSoftware = "overdrive=software";

Panel slow_panel(int width, int height, double response_ms, int bits = 8) {
  return {.width = width,
          .height = height,
          .bits = bits,
          .changes = {{"grey-to-grey-ms", cat(response_ms)}}};
}

// Rising steps are made `rise` times as large, and falling ones `fall` times.
double drive(double from, double to, double rise, double fall) {
  return std::clamp(from + (to - from) * (to > from ? rise : fall), 0.0, 255.0);
}

std::string table_lines(double rise, double fall, const char* mark) {
  std::string lines;
  for (int row = 0; row <= 16; ++row) {
    lines += cat("overdrive-", row, " =");
    for (int column = 0; column <= 16; ++column) {
      lines += cat(" ", drive(row * 255 / 16.0, column * 255 / 16.0, rise, fall));
    }
    lines += cat(mark, "\n");
  }
  return lines;
}

Panel with_tables(const char* own_overdrive = "no", const char* mark = "") {
  return {.width = 64,
          .height = 64,
          .changes = {{"own-overdrive", own_overdrive}},
          .additions = {{"band 60", table_lines(1.5, 1.25, mark)},
                        {"band 50", table_lines(1.2, 1.1, mark)}}};
}

// What is sent for a step from 100 to 140.
double sent_for_step(Player& player) {
  return player.add({64, 64, grey(100)}).add({64, 64, grey(140)}).play().refresh(1).at(5, 5)[0];
}

}  // namespace

LVDS_TEST(the_modelled_cell_arrives_in_one_refresh) {
  const Image from(256, 256, [](int x, int) { return grey(x); });
  const Image to(256, 256, [](int, int y) { return grey(y); });
  for (const auto& [bits, hz, ms] :
       {std::array{8, 60, 25}, {8, 50, 25}, {10, 60, 15}, {8, 60, 60}}) {
    const Video video = rgb_video(from, cat("framerate=", hz, "/1"));
    const Panel panel = slow_panel(256, 256, ms, bits);
    const Image sent = Player(panel, kSoftware).add(video, from).add(video, to).play().refresh(1);
    for (int y = 0; y < 256; ++y) {
      for (int x = 0; x < 256; ++x) {
        if (std::abs(x - y) <= 3) continue;
        // Where even black or white is not enough, that is what must be sent.
        const double best =
            std::clamp<double>(y, cell_after(x, 0, ms, hz), cell_after(x, 255, ms, hz));
        const double got = cell_after(x, sent.at(x, y)[1] * 255 / panel.top(), ms, hz);
        if (std::abs(got - best) > 0.7) context(cat(bits, " bits, ", hz, " Hz, ", x, " to ", y));
        CHECK_NEAR(got, best, 0.7);
      }
    }
  }
}

LVDS_TEST(the_boost_lasts_one_refresh) {
  const Image first = noise(70, 30);
  const Image second = noise(70, 30, 8, 2);
  for (Panel panel : every_link(72, 30, 8)) {
    context(panel.text());
    panel.changes = {{"grey-to-grey-ms", "20"}};
    const Image before = first.on_black(72, 30, 1, 0);
    const Image after = second.on_black(72, 30, 1, 0);
    const Capture capture = Player(panel, kSoftware).add(first, 2).add(second, 3).play();
    CHECK(capture.refresh(0) == before);
    CHECK(capture.refresh(1) == before);
    CHECK_WITHIN(worst_error(capture.refresh(2), after), 20, 60);
    CHECK(capture.refresh(3) == after);
    CHECK(capture.refresh(4) == after);
  }
}

LVDS_TEST(the_rsds_panel_is_sent_settled_in_both_polarities) {
  Panel panel = shipped("cmo-v216b1-ln1", 6);
  panel.height = 16;
  const Capture capture = Player(panel, "overdrive=software dither=none")
                              .add({1366, 16, grey(40)})
                              .add({1366, 16, grey(200)}, 5)
                              .play();
  CHECK_NEAR(cell_after(40, 4 * capture.refresh(1).at(0, 0)[0] + 1.5, 15, 60), 200, 2);
  for (int i = 2; i < 6; ++i) CHECK(capture.refresh(i) == Image(1366, 16, grey(50)));
}

LVDS_TEST(no_byte_of_a_still_picture_changes) {
  for (const int bits : {6, 8, 10}) {
    for (const char* format : {"BGRx", "I420", "NV12", "P010_10LE"}) {
      for (const auto& [width, dither] : {std::pair{156, "auto"}, {156, "none"}, {100, "auto"}}) {
        context(cat(format, ", ", width, " wide, on ", bits, " bits, dither ", dither));
        const Video video(format, width, width == 156 ? 50 : 40);
        const Image samples = noise(width, video.info.height, video.bits());
        const auto played = [&, dither = dither](const char* overdrive) {
          Player player(slow_panel(156, 50, 25, bits), cat(overdrive, " dither=", dither));
          return player.add(video, samples).add(video, samples, 2).add(video, samples).play().bytes;
        };
        CHECK(played(kSoftware) == played("overdrive=off"));
      }
    }
  }
}

LVDS_TEST(noise_of_three_levels_is_not_boosted) {
  const Image before = ramp(240, 16);
  const Image after(240, 16, [](int x, int y) { return grey(x + y); });
  const Image sent =
      Player(slow_panel(240, 16, 40), kSoftware).add(before).add(after).play().refresh(1);
  CHECK(sent.part({0, 0, 240, 4}) == after.part({0, 0, 240, 4}));
  for (int x = 0; x < 240; ++x) CHECK(sent.at(x, 4)[0] > after.at(x, 4)[0]);
}

LVDS_TEST(a_step_starts_from_where_the_cell_has_got_to) {
  // Black to white falls short, also when white is held for a second or third refresh.
  for (const int held : {1, 2, 3, 9}) {
    context(cat("white for ", held, " refreshes"));
    const Capture capture = Player(slow_panel(32, 16, 50), kSoftware)
                                .add({32, 16, grey(0)})
                                .add({32, 16, grey(255)}, held)
                                .add({32, 16, grey(180)})
                                .play();
    double cell = 0;
    for (int i = 1; i < capture.refreshes(); ++i)
      cell = cell_after(cell, capture.refresh(i).at(0, 0)[0], 50, 60);
    CHECK_NEAR(cell, 180, 1);
  }
}

LVDS_TEST(each_band_has_its_own_measured_table) {
  const Image from(64, 64, [](int x, int) { return grey(96 + x); });
  const Image to(64, 64, [](int, int y) { return grey(96 + y); });
  const Video ntsc = rgb_video(from);
  const Video pal = rgb_video(from, "framerate=50/1");
  Player player(with_tables());
  const Capture capture =
      player.add(ntsc, from).add(ntsc, to).add(ntsc, from, 2).add(pal, to).play();
  const auto want = [](double rise, double fall) {
    return Image(64, 64, [=](int x, int y) {
      return grey(std::abs(x - y) <= 3 ? 96 + y : drive(96 + x, 96 + y, rise, fall));
    });
  };
  CHECK_WITHIN(worst_error(capture.refresh(1), want(1.5, 1.25)), 0, 0.52);
  CHECK_WITHIN(worst_error(capture.refresh(4), want(1.2, 1.1)), 0, 0.52);
  CHECK_EQ(player.pipeline().stat("odsel"), 1);
  CHECK(player.pipeline().warnings.empty());
}

LVDS_TEST(auto_needs_measured_tables_and_a_panel_with_no_overdrive_of_its_own) {
  struct Case {
    const char* name;
    Panel panel;
    const char* property;
    double sent;
    size_t warnings;
  };
  Panel plain = slow_panel(64, 64, 15);
  plain.changes["own-overdrive"] = "no";
  for (const Case& row :
       {Case{"measured", with_tables(), "", 160, 0},
        {"off", with_tables(), "overdrive=off", 140, 0},
        {"its own", with_tables("yes"), "", 140, 0},
        {"its own, and software", with_tables("yes"), kSoftware, 160, 0},
        {"assumed", with_tables("no", " (assumed)"), "", 140, 0},
        {"assumed, and software", with_tables("no", " (assumed)"), kSoftware, 160, 1},
        {"no tables", plain, "", 140, 0},
        {"no tables, and software", plain, kSoftware, 144, 1}}) {
    context(row.name);
    Player player(row.panel, row.property);
    CHECK_EQ(sent_for_step(player), row.sent);
    CHECK_EQ(player.pipeline().warnings.size(), row.warnings);
    for (const std::string& text : player.pipeline().warnings) CHECK_HAS(text, "modelled");
  }
}

LVDS_TEST(software_needs_tables_or_a_response_time) {
  Player player({.width = 64, .height = 64, .changes = {{"grey-to-grey-ms", ""}}}, kSoftware);
  CHECK_HAS(error_of([&] { sent_for_step(player); }), "neither tables nor grey-to-grey-ms");
}

LVDS_TEST(switched_on_again_it_does_not_start_from_an_old_picture) {
  const Capture capture = Player(with_tables())
                              .add({64, 64, grey(20)})
                              .set("overdrive", "off")
                              .add({64, 64, grey(100)})
                              .set("overdrive", "auto")
                              .add({64, 64, grey(100)})
                              .add({64, 64, grey(140)})
                              .play();
  CHECK(capture.refresh(1) == Image(64, 64, grey(100)));
  CHECK(capture.refresh(2) == Image(64, 64, grey(100)));
  CHECK(capture.refresh(3) == Image(64, 64, grey(160)));
}

}  // namespace lvds::test
