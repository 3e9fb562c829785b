// SPDX-License-Identifier: LGPL-2.1-or-later
// framing=framed: its bytes, that it shows what a raster shows, and what a loss does.
#include <random>

#include "panel/profile_search.h"
#include "simulator/receiver.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

constexpr size_t kPicture = size_t{4} * kWidth * kHeight;

std::string hex(const std::string& bytes) {
  std::string text;
  for (const uint8_t byte : bytes)
    text += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
  return text;
}

std::vector<Pixels> noise(int frames) {
  std::mt19937 random(1);
  std::vector<Pixels> all(frames, plain(0));
  for (Pixels& pixels : all) {
    for (uint32_t& pixel : pixels) pixel = random() | 0xFF000000;
  }
  return all;
}

std::string decoded(const TempDir& folder, const std::string& bytes, const std::string& options) {
  CHECK_EQ(Pipeline(cat("filesrc blocksize=61 location=", folder.write("in", bytes), " ! lvdsdec ",
                        options, " ! filesink location=", folder.path("out")))
               .run(),
           "");
  return read_file(folder.path("out"));
}

// Frames 0 0 1 1 2 2 3 3 of noise, and a receiver's view of them.
struct Stream {
  Stream() {
    for (size_t refresh = 0; refresh < 8; ++refresh) twice.push_back(frames[refresh / 2]);
    bytes = capture("bit-depth=8 framing=framed panel=" + panel, twice);
  }

  // The frame in each refresh, '?' for any other picture. The broken rules go to `rules`.
  std::string receive(const std::string& stream, int depth = 8) {
    std::string seen;
    rules.clear();
    std::optional<Receiver> receiver;
    receiver.emplace(
        profile, Link{Mapping::Vesa, depth, Framing::Framed}, LinkWiring{}, 1,
        [&](const ReceivedRefresh& refresh) {
          rules += describe(refresh.violations);
          if (!refresh.has_picture) return;
          Pixels pixels = plain(0);
          for (int y = 0; y < kHeight; ++y) receiver->read_row(y, &pixels[y * kWidth]);
          seen += "0123?"[std::find(frames.begin(), frames.end(), pixels) - frames.begin()];
        });
    receiver->allow_late_start();
    receiver->feed({reinterpret_cast<const uint8_t*>(stream.data()), stream.size()});
    receiver->flush();
    return seen;
  }

  static constexpr size_t kFrame = 3 * 64 + kPicture;  // a picture, and its two refreshes
  TempDir folder;
  std::string panel = folder.write("p.panel", tiny_profile(1, "sync = pulse"));
  Profile profile = load_profile(panel);
  std::vector<Pixels> frames = noise(4);
  std::vector<Pixels> twice;
  std::string bytes;
  std::string rules;
};

// The header is that of docs/wire-format.md, which Python's struct and zlib made.
LVDS_TEST(film_on_the_lg_panel_has_the_documented_header_and_rate) {
  const TempDir folder;
  CHECK_EQ(Pipeline("videotestsrc pattern=ball num-buffers=2 ! "
                    "video/x-raw,format=I420,width=320,height=180,framerate=24/1 ! lvdssink "
                    "sync=false panel=lg-lc320wud framing=framed device=" +
                    folder.path("out"))
               .run(),
           "");
  const std::string bytes = read_file(folder.path("out"));
  CHECK_EQ(hex(bytes.substr(0, 64)),
           "4c564453484541440101040500000000000000000020fd0010f76c0404001213"
           "e00110000b002b00380403000400260000000c00000000000000000041ead83e");
  CHECK_EQ(bytes.size(), 2 * (64 + 1920 * 1080 * 8) + 10 * 64);
}

LVDS_TEST(a_picture_is_the_active_words_and_is_sent_only_when_it_changes) {
  const Stream stream;
  const std::string active =
      capture("bit-depth=8 framing=active panel=" + stream.panel, stream.frames);
  CHECK_EQ(stream.bytes.size(), 4 * Stream::kFrame);
  for (uint32_t frame = 0; frame < 4; ++frame) {
    const std::string part = stream.bytes.substr(frame * Stream::kFrame, Stream::kFrame);
    CHECK(part.substr(64, kPicture) == active.substr(frame * kPicture, kPicture));
    const std::vector<uint32_t> words = words_of<uint32_t>(part);
    // Version and kind, refresh, picture, and length.
    for (const auto [at, kind, refresh, length] : {std::array<size_t, 4>{0, 1, 0, kPicture},
                                                   {64 + kPicture, 2, 0, 0},
                                                   {128 + kPicture, 2, 1, 0}}) {
      CHECK_EQ(part.substr(at, 8), "LVDSHEAD");
      CHECK_EQ(words[at / 4 + 2], 0x04010001 | kind << 8);
      CHECK_EQ(words[at / 4 + 3], 2 * frame + refresh);
      CHECK_EQ(words[at / 4 + 4], 2 * frame);
      CHECK_EQ(words[at / 4 + 5], length);
    }
  }
}

LVDS_TEST(lvdsdec_and_the_virtual_panel_see_what_a_raster_shows) {
  const Stream stream;
  const TempDir& folder = stream.folder;
  const std::string board =
      " board=" + folder.write("b.board",
                               "[board]\nversion = 1\n[link]\ndata-mirror = yes\nport-order = 1 0\n"
                               "lane-order = 2 0 1\ninverted-lanes = 0 2\n");
  for (const char* sync : {"sync = pulse\nhsync-active = high", "sync = low"}) {
    // 14 x 3 pixels need padding.
    std::string profile = tiny_profile(2, sync);
    profile.replace(profile.find("16\nheight = 4"), 13, "14\nheight = 3");
    const std::string panel = "panel=" + folder.write("two.panel", profile);
    for (const std::string& link : {cat(panel, " bit-depth=6"), cat(panel, " bit-depth=8", board),
                                    cat(panel, " bit-depth=10 mapping=jeida", board)}) {
      context(cat(sync, " ", link));
      const std::string framed = link + " framing=framed";
      const std::string seen = decoded(folder, capture(framed, stream.twice), framed);
      CHECK_EQ(seen.size(), 8 * 4 * 14 * 3);
      CHECK(seen == decoded(folder, capture(link, stream.twice), link));
      for (const char* framing : {"raster", "framed"}) {
        capture(cat(link, " device=virtual framing=", framing, " snapshot=", folder.path(framing)),
                stream.twice);
      }
      CHECK(!read_file(folder.path("framed")).empty());
      CHECK(read_file(folder.path("framed")) == read_file(folder.path("raster")));
    }
  }
}

LVDS_TEST(after_any_loss_or_resend_the_next_picture_is_found) {
  Stream stream;
  CHECK_EQ(stream.receive(stream.bytes), "00112233");
  CHECK_EQ(stream.rules, "");
  for (size_t at = Stream::kFrame; at < 2 * Stream::kFrame; ++at) {
    for (const size_t length : {1, 4, 64, 200}) {
      for (const bool resent : {false, true}) {
        context(cat(length, resent ? " bytes resent at " : " bytes lost at ", at));
        const std::string seen = stream.receive(stream.bytes.substr(0, resent ? at + length : at) +
                                                stream.bytes.substr(resent ? at : at + length));
        CHECK(seen.starts_with("00") && seen.ends_with("33"));
        CHECK(seen.find('?') == std::string::npos && std::is_sorted(seen.begin(), seen.end()));
        CHECK(!stream.rules.empty());
        if (!resent) CHECK_EQ(seen.size(), 8);
      }
    }
  }
}

LVDS_TEST(a_stream_may_be_joined_or_cut_anywhere) {
  Stream stream;
  for (size_t at = 1; at <= Stream::kFrame; ++at) {
    context(cat("at byte ", at));
    CHECK_EQ(stream.receive(stream.bytes.substr(at)), "112233");
    CHECK_EQ(stream.rules, "");
    CHECK(stream.receive(stream.bytes.substr(0, stream.bytes.size() - at)).starts_with("001122"));
    CHECK_EQ(stream.rules.starts_with("[truncated]"), at != 64 && at != Stream::kFrame);
  }
}

LVDS_TEST(each_bit_of_a_header_is_checked) {
  Stream stream;
  for (size_t bit = 0; bit < 512; ++bit) {
    std::string bytes = stream.bytes;
    bytes[Stream::kFrame + bit / 8] ^= static_cast<char>(1 << bit % 8);
    CHECK_EQ(stream.receive(bytes), "00002233");
    CHECK_HAS(stream.rules, bit < 64 ? "[record-length]" : "[header-check]");
    CHECK_HAS(stream.rules, "[lost-picture]");
  }
}

LVDS_TEST(a_header_keeps_the_panels_rules) {
  Stream stream;
  const std::vector<std::pair<const char*, std::function<void(Record&)>>> cases{
      {"[clock]", [](Record& record) { record.mode.clock_hz *= 2; }},
      {"[v-total]", [](Record& record) { record.mode.v.back += 9; }},
      {"[header-mode]", [](Record& record) { record.ports = 2; }},
      {"[blanking-colour]", [](Record& record) { record.blank |= 1; }},
      {"[sync-polarity]", [](Record& record) { record.blank = 0; }},
      {"[hsync-pulse]", [](Record& record) { record.hsync_bit = kNoSyncBit; }},
      {"[vsync-pulse]", [](Record& record) { record.mode.v.sync = 0; }}};
  for (const auto& [rule, change] : cases) {
    std::string bytes = stream.bytes;
    for (size_t at = 0; (at = bytes.find(kRecordMark, at)) != std::string::npos; at += 64) {
      Record record =
          decode_record(reinterpret_cast<const uint8_t*>(&bytes[at])).value_or(Record{});
      change(record);
      std::ranges::copy(encode(record), &bytes[at]);
    }
    stream.receive(bytes);
    CHECK_HAS(stream.rules, rule);
  }
  CHECK_EQ(stream.receive(stream.bytes, 10), "");
  CHECK_HAS(stream.rules, "check panel and bit-depth");
  CHECK_EQ(stream.receive(capture("bit-depth=8 panel=" + stream.panel, stream.frames)), "");
  CHECK_HAS(stream.rules, "check framing");
}

}  // namespace
}  // namespace lvds::test
