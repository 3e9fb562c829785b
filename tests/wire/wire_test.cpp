// SPDX-License-Identifier: LGPL-2.1-or-later
// The bytes that the sink writes, against docs/wire-format.md.
#include <numeric>

#include "tests/support/rig.h"
#include "tests/support/slot_tables.h"

namespace lvds::test {
namespace {

constexpr uint32_t kHs = 1U << 18;
constexpr uint32_t kVs = 1U << 19;
constexpr const SlotTable& kVesa24 = kSlotTables[2];

std::vector<uint64_t> pack(const SlotTable& table, const Pixels& pixels, int ports = 1,
                           const std::string& board_keys = "") {
  const TempDir folder;
  const std::string bytes = capture(
      cat("panel=", folder.write("p.panel", tiny_profile(ports, "sync = low")),
          " board=", folder.write("b.board", "[board]\nversion = 1\n[link]\n" + board_keys),
          " framing=active dither=none mapping=", table.mapping, " bit-depth=", table.depth),
      {pixels}, table.depth == 10 ? "BGR10A2_LE" : "BGRx");
  CHECK_EQ(bytes.size(), pixels.size() * (table.depth == 10 ? 8 : 4));
  if (table.depth == 10) return words_of<uint64_t>(bytes);
  const auto narrow = words_of<uint32_t>(bytes);
  return {narrow.begin(), narrow.end()};
}

Pixels counting() {
  Pixels pixels = plain(0);
  std::iota(pixels.begin(), pixels.end(), 0);
  return pixels;
}

LVDS_TEST(worked_words) {
  const std::array<std::pair<std::array<uint32_t, 3>, uint64_t>, 6> worked{{
      {{0x31, 0x0E, 0x25}, 0x001253B1},
      {{0x31, 0x0E, 0x25}, 0x001253B1},
      {{0xC5, 0x3A, 0x96}, 0x04716E85},
      {{0xC5, 0x3A, 0x96}, 0x053253B1},
      {{0x315, 0x0EA, 0x25B}, 0x23391BA95},
      {{0x315, 0x0EA, 0x25B}, 0x3953253B1},
  }};
  for (size_t i = 0; i < worked.size(); ++i) {
    const SlotTable& table = kSlotTables[i];
    context(cat(table.mapping, " ", table.depth));
    CHECK_EQ(table_word(table, worked[i].first), worked[i].second);
    for (const uint64_t word : pack(table, plain(table_pixel(table, worked[i].first)))) {
      CHECK_EQ(word, worked[i].second);
    }
  }
}

LVDS_TEST(a_one_and_a_zero_walk_through_every_bit) {
  for (const SlotTable& table : kSlotTables) {
    const uint32_t white = (1U << table.depth) - 1;
    std::vector<std::array<uint32_t, 3>> levels(plain(0).size());
    for (int bit = 0; bit < 3 * table.depth; ++bit) {
      levels[bit][bit / table.depth] = 1U << bit % table.depth;
      for (size_t c = 0; c < 3; ++c) levels[32 + bit][c] = white ^ levels[bit][c];
    }
    Pixels pixels;
    // The pixel's spare bits are set, and must not reach the word.
    const uint32_t spare = table.depth == 10 ? 0xC0000000 : 0xFF000000;
    for (const auto& rgb : levels) pixels.push_back(table_pixel(table, rgb) | spare);
    for (const int ports : {1, 2, 4}) {
      const auto words = pack(table, pixels, ports);
      for (size_t i = 0; i < levels.size(); ++i) {
        context(cat(table.mapping, " ", table.depth, ", ", ports, " ports, pixel ", i));
        CHECK_EQ(words[i], table_word(table, levels[i]));
      }
    }
  }
}

LVDS_TEST(raster_has_porches_and_syncs_in_order) {
  struct Case {
    const char* keys;
    uint32_t idle;
    bool pulses;
  };
  for (const Case& sync : {Case{"sync = pulse", kHs | kVs, true},
                           {"sync = ignored", kHs | kVs, true},
                           {"sync = pulse\nhsync-active = high", kVs, true},
                           {"sync = pulse\nvsync-active = high", kHs, true},
                           {"sync = low", 0, false}}) {
    for (const int ports : {1, 2, 4}) {
      const TempDir folder;
      const auto words = words_of<uint32_t>(
          capture("bit-depth=8 panel=" + folder.write("p.panel", tiny_profile(ports, sync.keys)),
                  {counting()}));
      CHECK_EQ(words.size(), kLineClocks * ports * kLines);
      for (int i = 0; i < std::ssize(words); ++i) {
        const int x = i % (kLineClocks * ports);
        const int y = i / (kLineClocks * ports);
        const int after_active = x / ports - kWidth / ports;
        uint64_t want = sync.idle;
        if (sync.pulses && after_active >= 2 && after_active < 5) want ^= kHs;
        if (sync.pulses && (y == 5 || y == 6)) want ^= kVs;
        if (x < kWidth && y < kHeight) {
          want |= table_word(kVesa24, {0, 0, static_cast<uint32_t>(y * kWidth + x)});
        }
        context(cat(sync.keys, ", ", ports, " ports, word ", x, " of line ", y));
        CHECK_EQ(words[i], want);
      }
    }
  }
}

LVDS_TEST(five_lane_raster_has_wide_words) {
  const TempDir folder;
  const auto words = words_of<uint64_t>(capture("panel=" + folder.write("p.panel", tiny_profile(2)),
                                                {plain(0x3FFFFFFF)}, "BGR10A2_LE"));
  CHECK_EQ(words.size(), kLineClocks * 2 * kLines);
  CHECK_EQ(words[0], table_word(kSlotTables[4], {1023, 1023, 1023}) | kHs | kVs);
  CHECK_EQ(words[kWidth], kHs | kVs);
  CHECK_EQ(words[kWidth + 4], kVs);
}

LVDS_TEST(board_moves_pixels_between_ports) {
  struct Case {
    int ports;
    const char* keys;
    std::vector<uint32_t> pixels;  // of the first words
  };
  for (const Case& wiring : {Case{2, "port-order = 1 0", {1, 0, 3, 2, 5, 4}},
                             {4, "port-order = 2 0 3 1", {2, 0, 3, 1, 6, 4}},
                             {2, "port-split = halves", {0, 8, 1, 9, 2, 10}},
                             {2, "port-split = halves\nport-order = 1 0", {8, 0, 9, 1, 10, 2}}}) {
    context(wiring.keys);
    const auto words = pack(kVesa24, counting(), wiring.ports, wiring.keys);
    for (size_t i = 0; i < wiring.pixels.size(); ++i) {
      CHECK_EQ(words[i], table_word(kVesa24, {0, 0, wiring.pixels[i]}));
    }
  }
}

LVDS_TEST(board_moves_bits_between_lanes) {
  const auto lanes = [](uint64_t a, uint64_t b, uint64_t c, uint64_t d) {
    return a | b << 7 | c << 14 | d << 21;
  };
  const auto word = [](const char* keys) { return pack(kVesa24, plain(0xC53A96), 1, keys)[0]; };
  CHECK_EQ(word(""), lanes(0b0000101, 0b1011101, 0b1000101, 0b0100011));
  CHECK_EQ(word("lane-order = 1 2 3 0"), lanes(0b1011101, 0b1000101, 0b0100011, 0b0000101));
  CHECK_EQ(word("inverted-lanes = 0 3"), lanes(0b1111010, 0b1011101, 0b1000101, 0b1011100));
  CHECK_EQ(word("data-mirror = yes"), lanes(0b1010000, 0b1011101, 0b1010001, 0b1100010));
}

// The positions at which a bit goes to 1.
std::vector<int> rises(const std::vector<uint32_t>& words, int bit) {
  std::vector<int> found;
  for (int i = 1; i < std::ssize(words); ++i) {
    if ((~words[i - 1] & words[i]) >> bit & 1) found.push_back(i);
  }
  return found;
}

LVDS_TEST(rsds_words_carry_the_drivers_signals) {
  enum { kSth = 18, kTp1, kPol, kStv, kCkv, kOe, kXao, kActive };
  const TempDir folder;
  const Pixels pixels = plain(0x31 << 18 | 0x0E << 10 | 0x25 << 2);
  const auto words = words_of<uint32_t>(
      capture("dither=none panel=" + shrunk_panel(folder, "cmo-v216b1-ln1"), {pixels, pixels}));
  const auto is_set = [&](int at, int bit) { return (words[at] >> bit & 1) != 0; };
  const int refresh = static_cast<int>(words.size()) / 2;
  const int line = rises(words, kActive)[0];
  CHECK_NEAR(76e6 / refresh, 60, 60e-5);

  for (int i = 0; i < std::ssize(words); ++i) {
    const bool active = i % line < kWidth && i % refresh / line < kHeight;
    const uint32_t want = active ? 1U << kActive | 0x25 << 12 | 0x0E << 6 | 0x31 : 0;
    CHECK_EQ(words[i] & 0xFF03FFFF, want | 1U << kXao);
  }
  // The first line's STH is at the end of the refresh before.
  const auto starts = rises(words, kSth);
  CHECK_EQ(starts.size(), 2 * kHeight);
  CHECK_EQ(starts[0], line - 1);
  CHECK_EQ(starts[kHeight - 1], refresh - 1);

  const auto latches = rises(words, kTp1);
  CHECK_EQ(latches.size(), 2 * kHeight);
  for (int i = 0; i < 2 * kHeight; ++i) {
    CHECK(latches[i] % line >= kWidth);
    CHECK(is_set(latches[i] + 14, kTp1));  // the datasheet's 15 clocks
    const bool inverted = (i % kHeight + i / kHeight) % 2 != 0;
    for (const int offset : {-2, 0, 30}) {
      CHECK_EQ(is_set(latches[i] + offset, kPol), is_set(latches[0], kPol) != inverted);
    }
  }
  const auto gates = rises(words, kCkv);
  CHECK_EQ(gates.size(), 2 * refresh / line);
  for (const int at : gates) {
    CHECK_EQ(is_set(at, kStv), at % refresh < line);
    CHECK(is_set(at - 1, kOe) && is_set(at + 1, kOe));
  }
}

}  // namespace
}  // namespace lvds::test
