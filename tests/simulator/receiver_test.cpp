// SPDX-License-Identifier: LGPL-2.1-or-later
// The virtual panel's receiver, and lvdsdec: good streams decode, and bad ones are named.
#include "simulator/receiver.h"

#include <random>

#include "panel/findings.h"
#include "panel/profile_search.h"
#include "tests/support/rig.h"
#include "tests/support/slot_tables.h"

namespace lvds::test {
namespace {

using Words = std::vector<uint32_t>;

struct Damage {
  const char* rule;
  std::function<void(Words&)> apply;
};

std::string verdict(const std::string& panel, const Words& words, int64_t clock_hz = 0,
                    Framing framing = Framing::Raster) {
  const Profile profile = load_profile(panel);
  std::string found;
  Receiver receiver(profile, {Mapping::Vesa, profile.rsds ? 6 : 8, framing}, {},
                    clock_hz > 0 ? clock_hz : static_cast<int64_t>(profile.timing.clock_hz.typical),
                    [&](const ReceivedRefresh& refresh) { found += describe(refresh.violations); });
  // In pieces that end inside words.
  const auto* bytes = reinterpret_cast<const uint8_t*>(words.data());
  for (size_t at = 0; at < 4 * words.size(); at += 1001) {
    receiver.feed({bytes + at, std::min<size_t>(1001, 4 * words.size() - at)});
  }
  receiver.flush();
  return found;
}

void check_each(const std::string& panel, const std::string& options,
                const std::vector<Damage>& damages) {
  const Words good = words_of<uint32_t>(
      capture(cat("panel=", panel, " ", options), {plain(0x808080), plain(0x404040)}));
  CHECK_EQ(verdict(panel, good), "");
  for (const Damage& damage : damages) {
    Words words = good;
    damage.apply(words);
    CHECK_HAS(verdict(panel, words), cat("[", damage.rule, "]"));
  }
}

std::function<void(Words&)> everywhere(uint32_t clear, uint32_t flip = 0) {
  return [=](Words& words) {
    for (uint32_t& word : words) word = (word & ~clear) ^ flip;
  };
}

// Flips a bit over `count` words.
std::function<void(Words&)> flip(uint32_t bit, size_t first, size_t count = 1) {
  return [=](Words& words) {
    for (size_t i = first; i < first + count; ++i) words[i] ^= bit;
  };
}

LVDS_TEST(bad_lvds_streams_are_named) {
  const TempDir folder;
  const auto add_lines = [](Words& w) { w.insert(w.begin() + 360, size_t{4} * 40, w[360]); };
  check_each(folder.write("pulse.panel", tiny_profile(1, "sync = pulse")), "bit-depth=8",
             {{"blanking-colour", flip(1, 30)},
              {"unused-bits", flip(1U << 28, 3)},
              {"line-length", flip(kDe, 56)},
              {"line-count", flip(kDe, 160, 16)},
              {"line-period", [](Words& w) { w.erase(w.begin() + 75); }},
              {"whole-lines", [](Words& w) { w.erase(w.begin() + 390); }},
              {"v-total", add_lines},
              {"frame-rate", add_lines},
              {"h-total",
               [](Words& w) {
                 for (int y = 19; y >= 0; --y) w.erase(w.begin() + y * 40 + 30);
               }},
              {"hsync-pulse", everywhere(kHs, kHs)},
              {"vsync-pulse", everywhere(kVs, kVs)},
              {"sync-polarity", everywhere(0, kHs)},
              {"data-enable", everywhere(kDe)},
              {"truncated", [](Words& w) { w.resize(445); }}});
  check_each(folder.write("low.panel", tiny_profile(2, "sync = low")), "bit-depth=8",
             {{"sync-low", flip(kHs, 20, 2)}, {"port-skew", flip(kDe, 16)}});
}

LVDS_TEST(rates_are_checked_at_the_clock) {
  const TempDir folder;
  const std::string panel = shrunk_panel(folder, "samsung-lta230an03");
  const Words words = words_of<uint32_t>(capture("panel=" + panel, {plain(0)}));
  CHECK_EQ(verdict(panel, words), "");
  for (const char* rule : {"[clock]", "[line-rate]", "[frame-rate]"}) {
    CHECK_HAS(verdict(panel, words, 120'000'000), rule);
  }
  CHECK_HAS(verdict(panel, words, 0, Framing::Active), "[data-enable]");
}

LVDS_TEST(bad_rsds_streams_are_named) {
  const TempDir folder;
  const std::string panel = shrunk_panel(folder, "cmo-v216b1-ln1");
  // On the first line TP1 is 1370 + 24, OE 1310 + 130, and STV 1020 + 720; CKV rises at 1380.
  check_each(panel, "",
             {{"sth", everywhere(kSth)},
              {"tp1", everywhere(kTp1)},
              {"tp1-width", flip(kTp1, 1380, 14)},
              {"data-to-tp1", flip(kTp1, 4, 20)},
              {"tp1-to-sth", flip(kSth, 1372)},
              {"pol-steady", flip(kPol, 1375, 5)},
              {"pol-line-inversion", everywhere(kPol)},
              {"pol-refresh-inversion",
               [](Words& w) { std::copy_n(w.begin(), w.size() / 2, w.begin() + w.size() / 2); }},
              {"stv", everywhere(kStv)},
              {"stv-setup", flip(kStv, 1020, 350)},
              {"stv-hold", flip(kStv, 1390, 350)},
              {"ckv", everywhere(kCkv)},
              {"ckv-width", flip(kCkv, 1000, 20)},
              {"oe", everywhere(kOe)},
              {"oe-width", flip(kOe, 1310, 65)},
              {"rows", everywhere(kOe)},
              {"xao", flip(kXao, 500)}});
}

struct Decoded {
  std::string error;
  std::vector<std::string> warnings;
  Pixels pixels;
};

Decoded decode(const std::string& bytes, const std::string& options) {
  const TempDir folder;
  Pipeline pipeline(cat("filesrc blocksize=4099 location=", folder.write("in", bytes),
                        " ! lvdsdec ", options, " ! filesink location=", folder.path("out")));
  const std::string error = pipeline.run();
  return {error, pipeline.warnings, words_of<uint32_t>(read_file(folder.path("out")))};
}

LVDS_TEST(lvdsdec_gives_back_the_picture) {
  const TempDir folder;
  std::mt19937 random(1);
  const std::string board = folder.write(
      "b.board", "[board]\nversion = 1\n[link]\ndata-mirror = yes\ninverted-lanes = 1\n");
  for (const SlotTable& table : kSlotTables) {
    for (const std::string& extra :
         std::vector<std::string>{"framing=raster", "framing=active", "board=" + board}) {
      const std::string options =
          cat("panel=", folder.write("p.panel", tiny_profile(2)), " mapping=", table.mapping,
              " bit-depth=", table.depth, " ", extra);
      context(options);
      Pixels pixels = plain(0);
      for (uint32_t& pixel : pixels) pixel = random();
      const char* format = table.depth == 10 ? "BGR10A2_LE" : "BGRx";
      const Decoded got =
          decode(capture(options + " dither=none", {pixels, pixels}, format), options);
      CHECK_EQ(got.error, "");
      CHECK_EQ(got.pixels.size(), 2 * pixels.size());
      const uint32_t white = (1U << table.depth) - 1;
      for (size_t i = 0; i < got.pixels.size(); ++i) {
        CHECK_EQ(
            (got.pixels[i] ^ pixels[i % pixels.size()]) & table_pixel(table, {white, white, white}),
            0);
      }
    }
  }
}

LVDS_TEST(the_rsds_picture_comes_from_the_drivers) {
  const TempDir folder;
  const std::string panel = "panel=" + shrunk_panel(folder, "cmo-v216b1-ln1");
  Pixels pixels = plain(0);
  pixels[2 * kWidth + 5] = 0xFFFFFF;
  Words words = words_of<uint32_t>(capture(panel, {pixels}));
  CHECK_EQ(decode(bytes_of(words), panel).pixels.at(2 * kWidth + 5), 0xFFFFFFFF);
  // With STH a clock late, the picture moves left.
  for (size_t i = words.size() - 1; i > 0; --i)
    words[i] = (words[i] & ~kSth) | (words[i - 1] & kSth);
  const Decoded late = decode(bytes_of(words), panel + " strict=false");
  CHECK_EQ(late.pixels.at(2 * kWidth + 4), 0xFFFFFFFF);
  CHECK_HAS(late.warnings.at(0), "[sth]");
}

LVDS_TEST(lvdsdec_takes_cut_streams_and_refuses_wrong_ones) {
  const TempDir folder;
  const std::string panel = "bit-depth=8 panel=" + folder.write("p.panel", tiny_profile());
  const std::string bytes = capture(panel, {plain(1), plain(2), plain(3)});

  const Decoded late = decode(bytes.substr(size_t{4} * 45), panel);
  CHECK_EQ(late.error, "");
  CHECK_EQ(late.pixels.size(), 2 * kWidth * kHeight);
  CHECK_EQ(late.pixels[0] & 0xFF, 2);

  const Decoded cut = decode(bytes.substr(0, 2 * bytes.size() / 3 + 170), panel);
  CHECK_EQ(cut.pixels.size(), 2 * kWidth * kHeight);
  CHECK_HAS(cut.warnings.at(0), "truncated");

  CHECK_HAS(decode(bytes, panel + " bit-depth=10").error, "Check panel, bit-depth and framing");
  CHECK_HAS(decode(bytes, "panel=cmo-v315b3-ln3").error, "[line-length]");
  CHECK_HAS(decode(std::string(5000, '\0'), panel).error, "[data-enable]");
  CHECK_HAS(decode("", panel).error, "no whole refresh");
  CHECK_HAS(decode(bytes, "").error, "Set panel");
}

LVDS_TEST(lvdsdec_takes_the_rate_of_active_framing_from_its_property) {
  const TempDir folder;
  const std::string panel = "framing=active panel=" + folder.write("p.panel", tiny_profile());
  const std::string start = cat("filesrc location=", folder.write("in", capture(panel, {plain(1)})),
                                " ! lvdsdec ", panel);
  const std::string end = " ! video/x-raw,framerate=50/1 ! fakesink";
  CHECK_EQ(Pipeline(start + " refresh-rate=50/1" + end).run(), "");
  CHECK(!Pipeline(start + end).run().empty());
}

LVDS_TEST(the_virtual_panel_fails_the_pipeline) {
  const TempDir folder;
  const std::string profile = profile_text("cmo-v216b1-ln1", {{"stv", "1340 400"}});
  const std::string error =
      Pipeline("videotestsrc num-buffers=3 ! lvdssink sync=false device=virtual panel=" +
               folder.write("p.panel", profile))
          .run();
  CHECK_HAS(error, "stv");
}

}  // namespace
}  // namespace lvds::test
