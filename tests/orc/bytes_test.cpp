// SPDX-License-Identifier: LGPL-2.1-or-later
// The programs that pack rows of bytes, and the store after them, against the standards' tables.
#include <random>

#include "orc/pack.h"
#include "picture/rows.h"
#include "simd/interleave.h"
#include "tests/support/rig.h"
#include "tests/support/slot_tables.h"

namespace lvds::test {
namespace {

constexpr uint32_t kDe = 1U << 20;

// A mapping only moves bits, so a word is the or of what the table makes of each colour.
struct Mapped {
  Mapped(orc::Layout program, const SlotTable& slots) : layout(program), table(slots) {
    for (size_t c = 0; c < 3; ++c) {
      for (uint32_t byte = 0; byte < 256; ++byte) {
        std::array<uint32_t, 3> rgb{};
        rgb[c] = byte >> (8 - table.depth);
        parts[c][byte] = static_cast<uint32_t>(table_word(table, rgb)) & ~kDe;
      }
    }
  }

  [[nodiscard]] uint32_t word(int red, int green, int blue) const {
    return parts[0][red] | parts[1][green] | parts[2][blue];
  }

  orc::Layout layout;
  SlotTable table;
  std::array<std::array<uint32_t, 256>, 3> parts{};
};

std::array<Mapped, 3> mappings() {
  return {{{orc::Layout::Bits18, kSlotTables[0]},
           {orc::Layout::Vesa24, kSlotTables[2]},
           {orc::Layout::Jeida24, kSlotTables[3]}}};
}

LVDS_TEST(every_colour_gives_the_word_of_the_table) {
  constexpr size_t kCount = size_t{256} * 256;
  Aligned<uint8_t> bytes(4 * kCount);
  const std::array rows{bytes.data(), &bytes[kCount], &bytes[2 * kCount], &bytes[3 * kCount]};
  std::vector<uint32_t> want(kCount);
  std::vector<uint32_t> got(kCount);
  for (const Mapped& mapped : mappings()) {
    for (int red = 0; red < 256; ++red) {
      context(cat(mapped.table.mapping, " ", mapped.table.depth, ", red ", red));
      for (size_t x = 0; x < kCount; ++x) {
        rows[0][x] = static_cast<uint8_t>(red);
        rows[1][x] = static_cast<uint8_t>(x >> 8);
        rows[2][x] = static_cast<uint8_t>(x);
        want[x] = mapped.word(red, rows[1][x], rows[2][x]) | kDe;
      }
      orc::pack_bytes(mapped.layout, rows, kCount, kDe);
      interleave(rows, kCount, got.data());
      CHECK(got == want);
    }
  }
}

// The programs shift two pixels as one, so a wrong mask would show only beside another colour.
LVDS_TEST(noise_packs_at_each_length_and_alignment_with_each_control) {
  constexpr size_t kRoom = 4 * orc::kByteStep;
  std::minstd_rand random(1);
  Aligned<uint8_t> bytes(4 * kRoom);
  for (const Mapped& mapped : mappings()) {
    for (size_t count = 1; count <= 3 * orc::kByteStep; ++count) {
      context(cat(mapped.table.mapping, " ", mapped.table.depth, ", ", count, " pixels"));
      const auto control = static_cast<uint32_t>(count % 8 << 18);
      uint8_t* first = &bytes[2 * (random() % (orc::kByteStep / 2))];
      const std::array rows{first, first + kRoom, first + 2 * kRoom, first + 3 * kRoom};
      for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(random() >> 8);
      std::vector<uint32_t> want(count);
      for (size_t x = 0; x < count; ++x) {
        want[x] = mapped.word(rows[0][x], rows[1][x], rows[2][x]) | control;
      }
      std::vector<uint32_t> got(count);
      orc::pack_bytes(mapped.layout, rows, count, control);
      interleave(rows, count, got.data());
      CHECK(got == want);
    }
  }
}

// A row of 1366 ends inside a piece, a vector and a step of Orc's, and the next starts off a line.
LVDS_TEST(the_sink_packs_wide_rows_of_noise) {
  std::minstd_rand random(3);
  Pixels pixels(size_t{1366} * 768);
  for (uint32_t& pixel : pixels) pixel = static_cast<uint32_t>(random());
  const Mapped vesa(orc::Layout::Vesa24, kSlotTables[2]);
  for (const uint32_t inverted : {0x00, 0x7F}) {
    context(inverted == 0 ? "straight to the device" : "through a board's wiring");
    const TempDir folder;
    const std::string board =
        cat("[board]\nversion = 1\n[link]\n", inverted == 0 ? "" : "inverted-lanes = 0\n");
    Pipeline pipeline(cat("appsrc name=src ! lvdssink name=sink sync=false panel=cmo-v315b3-ln3 ",
                          "mapping=vesa framing=active dither=none device=", folder.path("capture"),
                          " board=", folder.write("b.board", board)));
    pipeline.set_caps("video/x-raw,width=1366,height=768,format=BGRx,framerate=60/1");
    pipeline.play();
    pipeline.push(frame_of(pixels, 0, GST_SECOND / 60));
    pipeline.end_stream();
    CHECK_EQ(pipeline.wait(), "");
    pipeline.stop();
    const auto words = words_of<uint32_t>(read_file(folder.path("capture")));
    CHECK_EQ(words.size(), pixels.size());
    size_t wrong = 0;
    for (size_t i = 0; i < words.size(); ++i) {
      const auto byte = [&](int at) { return static_cast<int>(pixels[i] >> at & 0xFF); };
      wrong += words[i] != ((vesa.word(byte(16), byte(8), byte(0)) | kDe) ^ inverted) ? 1 : 0;
    }
    CHECK_EQ(wrong, 0);
  }
}

LVDS_TEST(the_store_writes_its_words_and_nothing_beside_them) {
  constexpr size_t kLongest = 100;
  std::minstd_rand random(2);
  std::vector<uint8_t> bytes(4 * kLongest);
  for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(random() >> 8);
  const std::array<const uint8_t*, 4> rows{bytes.data(), &bytes[kLongest], &bytes[2 * kLongest],
                                           &bytes[3 * kLongest]};
  for (const Store store : {Store::InCache, Store::PastCache}) {
    for (const size_t size : {3, 4}) {
      for (size_t count = 0; count <= kLongest; ++count) {
        context(cat(count, " words of ", size, store == Store::InCache ? "" : ", past the cache"));
        bool same = true;
        for (size_t offset = 64; offset < 128; ++offset) {
          Aligned<uint8_t> got(4 * kLongest + 192, 0xA5);
          Aligned<uint8_t> want = got;
          for (size_t at = 0; at < count * size; ++at)
            want[offset + at] = rows[at % size][at / size];
          interleave({rows.data(), size}, count, &got[offset], store);
          finish_stores();
          same = same && got == want;
        }
        CHECK(same);
      }
    }
  }
}

}  // namespace
}  // namespace lvds::test
