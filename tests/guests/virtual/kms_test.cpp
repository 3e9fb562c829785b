// SPDX-License-Identifier: LGPL-2.1-or-later
// The KMS back end on vkms.
#include <poll.h>
#include <unistd.h>

#include <numeric>

#include "tests/guests/virtual/card.h"
#include "tests/guests/virtual/lines.h"
#include "tests/support/slot_tables.h"

namespace lvds::test {
namespace {

constexpr int kWidth = 64;
constexpr int kHeight = 32;

struct Bench {
  explicit Bench(const char* name = "samsung-lta230an03", bool master = false)
      : console(master), panel(small_panel(folder, name, kWidth, kHeight)) {}
  TempDir folder;
  Console console;
  std::string panel;
  Video video = noise(kWidth, kHeight, 25, 3);
};

// Each frame reaches the screen as it is, and the console returns.
void check_plays(const Bench& bench, const std::string& properties) {
  context(properties);
  Player player(bench.video, bench.panel + properties + " sync=false");
  for (size_t i = 0; i < bench.video.frames.size(); ++i) {
    player.show(i);
    CHECK_EQ(crc_on_screen(), crc_of_xrgb(bench.video.frames[i]));
  }
  player.stop();
  CHECK_EQ(player.error, "");
  CHECK(bench.console.is_back() && bench.console.is_active());
}

// Plays in real time, and checks that each frame has its number of refreshes.
void check_cadence(int fps, int frames, int refreshes_each) {
  const Bench bench;
  Player player(noise(kWidth, kHeight, fps, frames), bench.panel);
  player.send(0);
  CHECK(player.await_stat("refreshes", 2));
  CrcLog log;
  for (int i = 1; i < frames; ++i) player.send(i);
  player.end_stream();
  CHECK_EQ(player.wait(), "");
  sleep_ms(100);
  const std::vector<uint32_t> seen = log.finish();
  std::vector<uint32_t> wanted;
  wanted.reserve(player.video.frames.size());
  for (const std::string& frame : player.video.frames) wanted.push_back(crc_of_xrgb(frame));
  CHECK(without_repeats(seen) == wanted);
  for (int i = 1; i < frames - 1; ++i) {
    context(cat("frame ", i));
    CHECK_EQ(std::count(seen.begin(), seen.end(), wanted[i]), refreshes_each);
  }
}

LVDS_TEST(a_real_clip_equals_its_capture_at_50_hz_and_the_console_returns) {
  const Video clip = real_clip(25);
  const auto wanted = captured(clip, "panel=samsung-lta230an03 payload=rgb");
  const Console console;
  CHECK_NEAR(console.refresh_hz(), 60, 0.01);
  Player player(clip, "panel=samsung-lta230an03 sync=false");
  for (size_t i = 0; i < wanted.size(); ++i) {
    player.show(i);
    CHECK_EQ(crc_on_screen(), crc_of_xrgb(wanted[i]));
  }
  CHECK_EQ(cat(console.mode().hdisplay, "x", console.mode().vdisplay), "1366x768");
  CHECK_NEAR(console.refresh_hz(), 50, 50 * 50e-6);
  CHECK_WITHIN(console.mode().clock, 72'000, 85'000);
  CHECK_EQ(console.format(), "XR24");
  CHECK(!console.is_back());
  player.stop();
  CHECK_EQ(player.error + join(player.warnings), "");
  CHECK(console.is_back() && console.is_active());
}

LVDS_TEST(each_frame_of_25_fps_has_two_refreshes) { check_cadence(25, 50, 2); }

LVDS_TEST(six_hundred_frames_at_60_fps_have_one_refresh_each) { check_cadence(60, 600, 1); }

LVDS_TEST(new_caps_change_the_mode_and_odsel_with_no_power_cycle) {
  reset_lines();
  const Bench bench("cmo-v315b3-ln3");
  const KernelTrace trace;
  Player player(
      bench.video,
      bench.panel + "sync=false " +
          board_with(bench.folder, gpio_keys({Signal::Vdd, Signal::Backlight, Signal::Odsel})));
  player.show(0);
  CHECK_NEAR(bench.console.refresh_hz(), 50, 0.01);
  CHECK(is_high(Signal::Odsel));
  player.set_caps(Video{"BGRx", kWidth, kHeight, 30}.caps());
  player.show(1);
  CHECK_NEAR(bench.console.refresh_hz(), 60, 0.01);
  CHECK(!is_high(Signal::Odsel));
  CHECK_EQ(crc_on_screen(), crc_of_xrgb(bench.video.frames[1]));
  CHECK_EQ(trace.edges(line_of(Signal::Vdd)).size(), 1);
  CHECK_EQ(trace.edges(line_of(Signal::Backlight)).size(), 1);
  player.stop();
  CHECK_EQ(player.modes.size(), 2);
}

LVDS_TEST(the_card_connector_and_plane_can_be_named) {
  const Bench bench;
  check_plays(bench, cat("device=", kCard));
  check_plays(bench, "driver-name=vkms");
  check_plays(bench, cat("connector-id=", bench.console.connector));
  check_plays(bench, cat("plane-id=", bench.console.plane(DRM_PLANE_TYPE_PRIMARY)));

  const uint32_t overlay = bench.console.plane(DRM_PLANE_TYPE_OVERLAY);
  check_plays(bench, cat("plane-id=", overlay));
  CHECK_EQ(bench.console.framebuffer_on(overlay), 0);
  Player player(bench.video, cat(bench.panel, "sync=false plane-id=", overlay));
  player.show(0);
  CHECK(bench.console.framebuffer_on(overlay) != 0);
}

LVDS_TEST(wrong_names_list_the_right_ones) {
  const Bench bench;
  CHECK_HAS(error_with(bench.panel + "driver-name=i915"), "with the driver i915");
  CHECK_HAS(error_with(bench.panel + "connector-id=999"),
            cat("connector-id=", bench.console.connector, " (Virtual-1)"));
  CHECK_HAS(error_with(bench.panel + "plane-id=999"),
            cat("one of: ", bench.console.plane(DRM_PLANE_TYPE_PRIMARY)));
  CHECK_HAS(error_with(bench.panel + "fd=999"), "Set fd to an open DRM node");
  CHECK_HAS(error_with(cat(bench.panel, "fd=", bench.console.fd())), "is not the DRM master");
  CHECK(bench.console.is_back());
}

LVDS_TEST(a_cursor_that_was_left_on_is_hidden_and_returns) {
  const Bench bench("samsung-lta230an03", true);
  const uint32_t cursor = bench.console.plane(DRM_PLANE_TYPE_CURSOR);
  bench.console.show_on(cursor);
  CHECK_EQ(drmDropMaster(bench.console.fd()), 0);
  check_plays(bench, "");
  CHECK(bench.console.framebuffer_on(cursor) != 0);
}

LVDS_TEST(an_application_shares_its_descriptor) {
  const Bench bench("samsung-lta230an03", true);
  const std::string shared = cat("fd=", bench.console.fd());
  check_plays(bench, shared);
  CHECK(drmIsMaster(bench.console.fd()) != 0);
  CHECK(!ext::Fd(dup(bench.console.fd())).wait(POLLIN, {}));  // none of the sink's events

  // The application's primary plane stays, and it does not fit this panel's mode.
  CHECK_HAS(error_with(cat("panel=samsung-lta230an03 ", shared,
                           " plane-id=", bench.console.plane(DRM_PLANE_TYPE_OVERLAY))),
            "make the application's planes fit");
  CHECK(bench.console.is_back());
}

LVDS_TEST(two_sinks_cannot_share_a_connector) {
  for (const bool shared : {false, true}) {
    const Bench bench("samsung-lta230an03", shared);
    const std::string properties = cat(bench.panel, "fd=", shared ? bench.console.fd() : -1);
    Player first(bench.video, properties + " sync=false");
    first.show(0);
    CHECK_HAS(error_with(properties), "is busy");
    first.show(1);
    CHECK_EQ(crc_on_screen(), crc_of_xrgb(bench.video.frames[1]));
  }
}

LVDS_TEST(another_drm_master_is_an_error_with_a_cure) {
  const Bench bench("samsung-lta230an03", true);
  for (const char* device : {"auto", kCard}) {
    const std::string error = error_with(cat(bench.panel, "device=", device));
    CHECK_HAS(error, "/dev/dri/card0 is busy: another process is its DRM master");
    CHECK_HAS(error, "Stop the compositor");
  }
  CHECK(bench.console.is_back());
}

// Gives the connector an EDID that holds nothing but a size. The write fails at the end, because a
// virtual connector has no property to show an EDID in, but the size has been taken by then.
void set_size(const Console& console, int width_cm, int height_cm) {
  std::string edid("\x00\xFF\xFF\xFF\xFF\xFF\xFF\x00", 8);
  edid.resize(128);
  edid[18] = 1;
  edid[19] = 3;
  edid[21] = static_cast<char>(width_cm);
  edid[22] = static_cast<char>(height_cm);
  edid[127] = static_cast<char>(-std::accumulate(edid.begin(), edid.end(), 0));
  error_of([&] { write_text("/sys/kernel/debug/dri/0/Virtual-1/edid_override", edid); });
  const ext::kms::Ptr<drmModeConnector> connector(
      drmModeGetConnector(console.fd(), console.connector), drmModeFreeConnector);
  CHECK_EQ(connector->mmWidth, 10 * width_cm);
}

LVDS_TEST(panel_auto_takes_the_connectors_mode_and_distrusts_its_size) {
  const Console console;
  // A white 4:3 picture fills 1024x768 square pixels. No panel so large has oblong ones.
  for (const auto& [width_cm, height_cm] : {std::pair{0, 0}, {16, 10}, {200, 1}, {32, 21}}) {
    context(cat(width_cm, "x", height_cm, " cm"));
    set_size(console, width_cm, height_cm);
    Player player(Video{"BGRx", 4, 3, 60, {std::string(48, '\xFF')}}, "sync=false");
    player.show(0);
    CHECK_EQ(cat(console.mode().name, " at ", console.mode().vrefresh), "1024x768 at 60");
    CHECK_EQ(crc_on_screen(), crc_of_xrgb(std::string(size_t{4} * 1024 * 768, '\xFF')));
  }
  set_size(console, 0, 0);
}

LVDS_TEST(panel_auto_makes_up_no_mode) {
  const Console console;
  Player player(noise(16, 16, 25, 1), "sync=false render-rectangle=<0,0,16,16>");
  player.show(0);
  CHECK_EQ(cat(console.mode().name, " at ", console.mode().vrefresh), "1024x768 at 60");
  player.stop();
  CHECK_HAS(error_with("refresh-rate=50/1"), "takes no mode of 1024x768 at 50 Hz");
}

LVDS_TEST(dual_link_has_half_the_clock_a_port_and_its_columns_in_order) {
  const Console console;
  std::string columns;
  for (int pair = 0; pair < 1920 * 1080 / 2; ++pair) columns.append("\0\0\xFF\0\xFF\0\0\0", 8);
  Player player(Video{"BGRx", 1920, 1080, 60, {columns}}, "panel=samsung-lsc460hj03 sync=false");
  player.show(0);
  CHECK_EQ(crc_on_screen(), crc_of_xrgb(columns));
  // KMS counts the pixels of both ports.
  CHECK_EQ(console.mode().clock, 148'500);
  CHECK_EQ(console.mode().htotal, 2200);
  CHECK_EQ(player.stat("clock-hz"), 74'250'000);
  // vkms has no 30-bit format, so the link gets 8 bits, unless 10 are demanded.
  CHECK_EQ(console.format(), "XR24");
  CHECK_EQ(player.stat("bit-depth"), 8);
  player.stop();
  CHECK_HAS(error_with("panel=samsung-lsc460hj03 bit-depth=10"), "has no 10-bit format");
}

std::array<uint32_t, 3> levels_of(uint32_t pixel) {
  return {pixel >> 16 & 255, pixel >> 8 & 255, pixel & 255};
}

std::string each_pixel(const std::string& frame, const std::function<uint32_t(uint32_t)>& change) {
  std::string changed;
  for (size_t i = 0; i < frame.size() / 4; ++i) {
    const uint32_t word = change(word_at<uint32_t>(frame, i));
    changed.append(reinterpret_cast<const char*>(&word), 4);
  }
  return changed;
}

LVDS_TEST(encoder_mapping_gives_the_exact_picture) {
  const Bench bench;
  for (const auto& pair : {std::pair{2, 3}, {3, 2}, {3, 3}}) {
    const SlotTable& encoder = kSlotTables[pair.first];
    const SlotTable& panel = kSlotTables[pair.second];
    // The bit that the encoder must be given, for the panel to get each bit of a pixel.
    std::array<uint32_t, 24> feed{};
    for (int bit = 0; bit < 24; ++bit) {
      feed[bit] = 1;
      while (table_word(encoder, levels_of(feed[bit])) != table_word(panel, levels_of(1U << bit)))
        feed[bit] <<= 1;
    }
    const std::string wanted = each_pixel(bench.video.frames[0], [&](uint32_t pixel) {
      uint32_t fed = 0;
      for (int bit = 0; bit < 24; ++bit) fed |= (pixel >> bit & 1) * feed[bit];
      return fed;
    });
    Player player(bench.video, cat(bench.panel, "sync=false encoder-mapping=", encoder.mapping,
                                   " mapping=", panel.mapping));
    player.show(0);
    CHECK_EQ(crc_on_screen(), crc_of_xrgb(wanted));
  }
}

LVDS_TEST(lane_words_travel_in_a_framebuffer) {
  const Bench bench("cmo-v315b3-ln3");
  const std::string properties = bench.panel + "payload=lanes framing=active mapping=jeida ";
  const auto words = captured(bench.video, properties);
  CHECK_EQ(word_at<uint32_t>(words[0], 0),
           table_word(kSlotTables[3], levels_of(word_at<uint32_t>(bench.video.frames[0], 0))));
  Player player(bench.video, properties + "sync=false");
  for (size_t i = 0; i < words.size(); ++i) {
    player.show(i);
    // With no 30-bit format, each ten bits of the word are widened to a 16-bit field.
    CHECK_EQ(bench.console.format(), "XR48");
    CHECK_EQ(crc_on_screen(),
             crc_of(words[i], 10, [](uint32_t bits) { return bits << 6 | bits >> 4; }));
  }
  player.stop();
  CHECK_HAS(error_with("panel=lg-lc320wud payload=lanes bit-depth=10"), "at most 30 fit");
  CHECK_HAS(error_with("panel=cmo-v216b1-ln1 payload=lanes"), "makes its own blanking");
}

LVDS_TEST(the_clock_is_the_connectors_unless_the_board_lets_it_move) {
  const Console console;
  const TempDir folder;
  // vkms has 1024x768 at 65 MHz, and these totals give 60 Hz there, and 50 Hz at 54.16 MHz.
  const std::string panel = small_panel(folder, "samsung-lta230an03", 1024, 768,
                                        {{"clock-mhz", "50 / 64 / 70"},
                                         {"h-total", "1344"},
                                         {"v-total", "800 / 806 / 900"},
                                         {"line-khz", ""}});
  for (const bool moves : {false, true}) {
    Player player(noise(16, 16, 25, 1),
                  cat(panel, "sync=false render-rectangle=<0,0,16,16> ",
                      board_with(folder, moves ? "[link]\nclock-moves = yes\n" : "")));
    player.show(0);
    CHECK_EQ(console.mode().clock == 65'000, !moves);
    CHECK_EQ(std::abs(console.refresh_hz() - 50) < 0.003, moves);
  }
}

LVDS_TEST(a_panel_that_wants_its_syncs_low_gets_no_polarity) {
  for (const auto& [name, flags] :
       {std::pair{"cmo-v315b3-ln3", 0},
        {"samsung-lta230an03", DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC}}) {
    const Bench bench(name);
    Player player(bench.video, bench.panel + "sync=false");
    player.show(0);
    CHECK_EQ(bench.console.mode().flags, flags);
  }
}

LVDS_TEST(an_18_bit_bus_gets_its_levels_dithered) {
  const Bench bench("cmo-v315b3-ln3");
  const std::string properties =
      bench.panel + "dither=spatial " + board_with(bench.folder, "[link]\nwired-bits = 6\n");
  const Video grey{"BGRx", kWidth, kHeight, 25, {std::string(size_t{4} * kWidth * kHeight, 0x42)}};
  const std::string wanted = captured(grey, properties + "payload=rgb").at(0);
  double sum = 0;
  for (size_t i = 0; i < wanted.size(); i += 4) sum += static_cast<uint8_t>(wanted[i]) >> 2;
  CHECK_NEAR(sum / kWidth / kHeight, 0x42 * 63 / 255.0, 0.07);
  Player player(grey, properties + "sync=false");
  player.show(0);
  CHECK_EQ(crc_on_screen(), crc_of_xrgb(wanted));
}

LVDS_TEST(a_board_fixes_the_clock_and_the_rate) {
  const Bench bench;
  Player player(bench.video,
                bench.panel + "sync=false " +
                    board_with(bench.folder, "[link]\nclock-mhz = 74.25\nrefresh-hz = 60\n"));
  player.show(0);
  CHECK_EQ(bench.console.mode().clock, 74'250);
  CHECK_NEAR(bench.console.refresh_hz(), 60, 0.01);
}

}  // namespace
}  // namespace lvds::test
