// SPDX-License-Identifier: LGPL-2.1-or-later
// The adaptive deinterlacer: still areas, motion, film and alternate fields. What the same pictures
// give as progressive video is the measure.
#include <algorithm>
#include <numbers>
#include <thread>

#include "tests/picture/interlacer.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr int kWidth = 144;
constexpr int kHeight = 48;
const Panel kPanel{kWidth, kHeight};

Image lines(int period, double scale = 1, int width = kWidth, int height = kHeight) {
  return {
      width, height, [=](int x, int y) {
        return Pixel{scale * (y % period == 0 ? 235 : 16), scale * (100 + x / 2 % 50), scale * 128};
      }};
}

// Waves that move sideways, under a grain that no interpolation can guess.
Image scene(int time) {
  const Image grain = noise(kWidth, kHeight, 3, time + 1);
  return {kWidth, kHeight, [&](int x, int y) {
            const double wave = std::sin((x + 5 * time + y / 3.0) * std::numbers::pi / 20);
            const int across = x / 2;
            return Pixel{std::round(120 + 80 * wave) + grain.at(x, y)[0],
                         90.0 + (across + time) % 60, 140};
          }};
}

// The numbers of the film's frames, for each field of a pattern such as {3, 2}.
std::vector<int> pulled_down(const std::vector<int>& pattern, int fields, int skipped = 0) {
  std::vector<int> frames;
  for (int frame = 0; std::ssize(frames) < fields + skipped; ++frame) {
    frames.insert(frames.end(), pattern[frame % pattern.size()], frame);
  }
  return {frames.begin() + skipped, frames.begin() + skipped + fields};
}

Fields fields_of(const std::vector<int>& times, const char* format = "I420",
                 bool top_first = true) {
  Fields fields{format, {}, top_first};
  for (const int time : times) fields.pictures.push_back(scene(time));
  return fields;
}

Capture interleaved(const Fields& fields, const Panel& panel = kPanel,
                    const std::string& properties = "") {
  Player player(panel, properties);
  return fields.interleaved(player).play();
}

Capture live(const Fields& fields) {
  Player player(kPanel);
  return fields.interleaved(player.from("appsrc name=src is-live=true")).play();
}

Capture alternate(const Fields& fields, bool order_in_caps = true) {
  Player player(kPanel);
  return fields.alternate(player, order_in_caps).play();
}

Capture progressive(const Fields& fields, const Panel& panel = kPanel,
                    const std::string& properties = "") {
  Player player(panel, properties);
  return fields.progressive(player).play();
}

// From refresh `first` on, each is exactly the picture of `late` fields before. The last
// field of a stream may be `unpaired`: the start of a film frame whose other field never comes.
void check_exact(const Capture& got, const Capture& want, int first, int late, int unpaired = 0) {
  CHECK_EQ(got.refreshes(), want.refreshes());
  std::string wrong;
  for (int i = first; i < got.refreshes() - unpaired; ++i) {
    if (got.refresh(i) != want.refresh(i - late)) wrong += cat(i, " ");
  }
  CHECK_EQ(wrong, "");
}

}  // namespace

LVDS_TEST(a_still_with_one_pixel_lines_is_exact_at_every_refresh) {
  for (const char* format : {"I420", "NV12", "YUY2", "BGRx", "RGB", "P010_10LE", "I422_10LE",
                             "v210", "BGR10A2_LE", "Y444_16LE"}) {
    const int bits = Video(format, 2, 2).bits();
    for (const int period : {2, 5}) {
      context(cat(format, ", a line every ", period, " rows"));
      const Fields still{format, {6, lines(period, 1 << (bits - 8))}, period == 2};
      const Panel panel{kWidth, kHeight, std::min(bits, 10)};
      check_exact(interleaved(still, panel, "dither=none"),
                  progressive(still, panel, "dither=none"), 0, 0);
    }
  }
}

LVDS_TEST(a_still_is_exact_at_any_size_turn_and_number_of_threads) {
  for (const auto& [width, height] : {std::pair{kWidth, kHeight}, {7, 9}, {67, 130}}) {
    const Fields still{"Y444", {4, noise(width, height)}};
    for (const char* properties :
         {"n-threads=3", "video-direction=90r", "video-direction=vert", "dither=frc contrast=0.9",
          "render-rectangle=\"<-300,-200,700,500>\""}) {
      context(cat(width, "x", height, " ", properties));
      check_exact(interleaved(still, {100, 70}, properties),
                  progressive(still, {100, 70}, properties), 0, 0);
    }
  }
}

LVDS_TEST(bob_makes_the_same_still_twitter) {
  const Capture capture = interleaved({"I420", {4, lines(5)}}, kPanel, "deinterlace-method=bob");
  CHECK_WITHIN(worst_error(capture.refresh(2), capture.refresh(3)), 200, 255);
}

LVDS_TEST(what_stands_still_is_exact_beside_what_moves_and_that_does_not_comb) {
  for (const char* format : {"I420", "NV12", "UYVY"}) {
    context(format);
    Fields fields{format, {}};
    for (int time = 0; time < 24; ++time) {
      const Image moving = scene(time);
      const Image still = lines(2);
      fields.pictures.emplace_back(
          kWidth, kHeight, [&](int x, int y) { return (x < 64 ? still : moving).at(x, y); });
    }
    const Capture got = interleaved(fields);
    const Capture want = progressive(fields);
    for (int i = 0; i < 24; ++i) {
      CHECK(got.refresh(i).part({0, 0, 58, kHeight}) == want.refresh(i).part({0, 0, 58, kHeight}));
      // Woven, it would be off by 70 levels. The grain is 8.
      const Rect right{64, 0, kWidth - 64, kHeight};
      const auto green = [&](const Capture& capture) {
        const Image part = capture.refresh(i).part(right);
        return Image(part.width, part.height, [&](int x, int y) { return grey(part.at(x, y)[1]); });
      };
      CHECK_WITHIN(worst_error(green(got), green(want)), 0, 20);
    }
  }
}

// Interpolating from above and below alone leaves stairs of half the edge's contrast, which is 60
// levels in RGB and 70 in YUV. This edge is sharper than any camera's, and is not followed fully.
LVDS_TEST(a_slanted_edge_that_moves_has_lower_stairs_than_by_bob) {
  for (const char* format : {"NV12", "YUY2", "UYVY", "P010_10LE", "BGRx", "GBR"}) {
    for (const int slope : {-2, 1, 2}) {
      context(cat(format, ", ", slope, " columns a row"));
      const Video video(format, kWidth, kHeight);
      const double scale = 1 << (video.bits() - 8);
      Fields fields{format, {}};
      for (int n = 0; n < 6; ++n) {
        fields.pictures.emplace_back(kWidth, kHeight, [&](int x, int y) {
          const bool left = x < kWidth / 2 + slope * (y - kHeight / 2);
          const double level = scale * (30 + 12 * n + (left ? 120 : 0));
          return GST_VIDEO_INFO_IS_RGB(&video.info) ? grey(level)
                                                    : Pixel{level, scale * 110, scale * 140};
        });
      }
      const Capture got = interleaved(fields);
      const Capture want = progressive(fields);
      const Rect inner{0, 4, kWidth, kHeight - 8};
      for (int i = 0; i < 6; ++i)
        CHECK_WITHIN(worst_error(got.refresh(i).part(inner), want.refresh(i).part(inner)), 0, 50);
    }
  }
}

LVDS_TEST(two_two_film_is_woven_in_either_phase) {
  for (const bool top_first : {true, false}) {
    for (const int skipped : {0, 1}) {
      context(cat(top_first ? "top" : "bottom", " field first, from field ", skipped));
      const Fields film = fields_of(pulled_down({2}, 30, skipped), "I420", top_first);
      // A film frame that straddles two video frames is whole only a field later, when live.
      check_exact(live(film), progressive(film), 10, skipped);
      check_exact(interleaved(film), progressive(film), 10, 0, 1);
    }
  }
}

LVDS_TEST(three_two_film_is_woven_in_every_phase_and_keeps_its_beat) {
  for (int skipped = 0; skipped < 5; ++skipped) {
    context(cat("from field ", skipped));
    const Fields film =
        fields_of(pulled_down({3, 2}, 40, skipped), skipped == 3 ? "YUY2" : "NV12", skipped != 1);
    check_exact(live(film), progressive(film), 12, 1);
    check_exact(interleaved(film), progressive(film), 12, 0, 1);
  }
}

LVDS_TEST(a_pause_in_any_phase_of_film_loses_no_field) {
  const Fields film = fields_of(pulled_down({3, 2}, 40));
  const Capture want = interleaved(film);
  for (int frames = 10; frames < 15; ++frames) {
    context(cat("after ", frames, " frames"));
    const auto middle = film.pictures.begin() + 2 * frames;
    Player player(kPanel);
    std::jthread resumer;
    Fields{"I420", {film.pictures.begin(), middle}}.interleaved(player).then([&](GstElement* sink) {
      CHECK_EQ(gst_element_set_state(sink, GST_STATE_PAUSED), GST_STATE_CHANGE_ASYNC);
      resumer = std::jthread([sink] {
        gst_element_get_state(sink, nullptr, nullptr, GST_CLOCK_TIME_NONE);
        gst_element_set_state(sink, GST_STATE_PLAYING);
      });
    });
    check_exact(Fields{"I420", {middle, film.pictures.end()}}.interleaved(player).play(), want, 0,
                0);
  }
}

LVDS_TEST(three_two_is_found_by_its_repeats_alone_in_film_of_pure_noise) {
  Fields film{"Y444", {}};
  for (const int frame : pulled_down({2, 3}, 40))
    film.pictures.push_back(noise(kWidth, kHeight, 8, frame + 1));
  check_exact(interleaved(film), progressive(film), 20, 0, 1);
}

LVDS_TEST(a_cadence_outlasts_a_still_scene) {
  std::vector<int> times = pulled_down({3, 2}, 60);
  for (int& time : times) time = time < 8 ? time : std::max(8, time - 8);
  const Fields film = fields_of(times);
  check_exact(interleaved(film), progressive(film), 12, 0, 1);
}

LVDS_TEST(a_cut_from_film_to_video_or_to_another_phase_never_combs) {
  for (const std::vector<int>& pattern : {std::vector{2}, {3, 2}}) {
    for (const std::vector<int>& after : {std::vector{1}, pattern}) {
      for (const int length : {20, 21, 23}) {
        std::vector<int> times = pulled_down(pattern, length);
        for (const int time : pulled_down(after, 36 - length, 1)) times.push_back(30 + time);
        for (const Capture& got : {interleaved(fields_of(times)), live(fields_of(times))}) {
          for (int i = 0; i < got.refreshes(); ++i) {
            context(
                cat(pattern[0], ":2 for ", length, " fields, then ", after[0], "; refresh ", i));
            const Image picture = got.refresh(i);
            const Rect upper{0, 0, kWidth, kHeight - 1};
            CHECK_WITHIN(
                worst_error(picture.part(upper), picture.part({0, 1, kWidth, kHeight - 1})), 0, 30);
          }
        }
      }
    }
  }
}

LVDS_TEST(a_ticker_over_film_is_not_woven) {
  Fields fields = fields_of(pulled_down({2}, 30));
  for (int n = 0; n < 30; ++n) {
    for (int i = 32 * kWidth; i < kHeight * kWidth; ++i) {
      fields.pictures[n].pixels[i] = {(i % kWidth + 3 * n) % 16 < 8 ? 235.0 : 16.0, 128, 128};
    }
  }
  const Capture got = interleaved(fields);
  const Capture want = progressive(fields);
  const Rect ticker{0, 38, kWidth, 10};
  for (int i = 0; i < 30; ++i) {
    CHECK_WITHIN(worst_error(got.refresh(i).part(ticker), want.refresh(i).part(ticker)), 0, 8);
  }
}

LVDS_TEST(film_that_is_flagged_is_woven_from_its_first_frame) {
  const Fields film = fields_of(pulled_down({3, 2}, 10));
  const Video video = [&] {
    Video fields = film.video("interleaved");
    fields.info.fps_n = 60;  // for the buffers' times
    return fields;
  }();
  Player player(kPanel);
  for (int frame = 0; frame < 4; ++frame) {
    BufferRef buffer = video.pack(scene(frame));
    if (frame % 2 == 0) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_RFF);
    if (frame % 3 == 0) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF);
    player.add(video, std::move(buffer), 3 - frame % 2);
  }
  check_exact(player.play(), progressive(film), 0, 0);
}

LVDS_TEST(alternate_fields_give_the_same_pictures_as_interleaved_ones) {
  for (const std::vector<int>& pattern : {std::vector{1}, {2}, {3, 2}, {30}}) {
    for (const auto& [format, top_first] :
         {std::pair{"NV12", true}, {"YUY2", false}, {"RGB", true}}) {
      context(cat(format, ", ", pattern[0], " fields of the first picture"));
      const Fields fields = fields_of(pulled_down(pattern, 20), format, top_first);
      check_exact(alternate(fields, pattern.size() == 1), interleaved(fields), 0, 0);
    }
  }
}

LVDS_TEST(an_alternate_field_with_no_partner_is_shown_by_itself) {
  Fields fields{"I420", {}};
  for (int n = 0; n < 5; ++n)
    fields.pictures.emplace_back(kWidth, kHeight, Pixel{40.0 + 30 * n, 128, 128});
  check_exact(alternate(fields), progressive(fields), 0, 0);

  // The caps say that the top field comes first, but the stream starts with a bottom one.
  fields.top_first = false;
  Player player(kPanel);
  const Video video = fields.video("alternate,field-order=top-field-first");
  for (const int n : {0, 1, 2, 3, 4}) {
    BufferRef buffer = Video("I420", kWidth, kHeight / 2).pack(fields.pictures[n]);
    const bool top = n == 1 || n == 2 || n == 4;
    GST_BUFFER_FLAG_SET(buffer.get(),
                        top ? GST_VIDEO_BUFFER_FLAG_TOP_FIELD : GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
    player.add(video, std::move(buffer));
  }
  check_exact(player.play(), progressive(fields), 0, 0);
}

// All rows are alike, as GStreamer 1.22 fills both alternate fields from a picture's even rows.
LVDS_TEST(gstreamers_own_interlacer_links_in_each_mode) {
  const auto played = [](const char* caps) {
    return Player(kPanel)
        .from(cat("videotestsrc pattern=bar horizontal-speed=5 num-buffers=12 ! "
                  "video/x-raw,format=Y42B,framerate=60/1,width=",
                  kWidth, ",height=", kHeight,
                  " ! interlace field-pattern=1:1 top-field-first=true ! ", caps))
        .play();
  };
  const Capture frames = played("video/x-raw,interlace-mode=interleaved");
  CHECK_EQ(frames.refreshes(), 12);
  for (int i = 1; i < 12; ++i) CHECK(frames.refresh(i) != frames.refresh(i - 1));
  check_exact(played("capsfilter caps=\"video/x-raw(format:Interlaced),interlace-mode=alternate\""),
              frames, 0, 0);
}

// It flags as interlaced only the frames whose fields are of two film frames.
LVDS_TEST(gstreamers_own_pulldown_is_woven) {
  const std::string film =
      cat("videotestsrc pattern=ball num-buffers=24 ! "
          "video/x-raw,format=Y42B,framerate=24/1,width=",
          kWidth, ",height=", kHeight);
  const Capture frames = Player(kPanel).from(film).play();
  const Capture got = Player(kPanel).from(film + " ! interlace field-pattern=2:3").play();
  std::vector<Image> wanted;
  for (int i = 0; i < frames.refreshes(); ++i) {
    if (wanted.empty() || frames.refresh(i) != wanted.back()) wanted.push_back(frames.refresh(i));
  }
  CHECK_EQ(wanted.size(), 24);
  const std::vector<int> numbers = pulled_down({2, 3}, 60);
  for (int i = 24; i < 60; ++i) {
    context(cat("refresh ", i));
    CHECK(got.refresh(i) == wanted[numbers[i]]);
  }
}

LVDS_TEST(a_live_sources_first_frame_does_not_wait_and_its_buffer_goes_back_at_once) {
  const TempDir folder;
  Pipeline pipeline(
      cat("appsrc name=src is-live=true ! lvdssink name=sink sync=false enable-last-sample=false "
          "device=",
          folder.path("capture"), " ", kPanel.properties(folder)));
  const Video video = Fields{"I420", {scene(0)}}.video("interleaved");
  pipeline.set_caps(video.caps);
  pipeline.play();
  std::vector<BufferRef> sent;
  for (int n = 0; n < 3; ++n) {
    BufferRef buffer = video.pack(scene(n));
    GST_BUFFER_PTS(buffer.get()) = n * GST_SECOND / 30;
    GST_BUFFER_DURATION(buffer.get()) = GST_SECOND / 30;
    sent.emplace_back(gst_buffer_ref(buffer.get()));
    pipeline.push(std::move(buffer));
    CHECK(pipeline.await_stat("frames-shown", 2 * n + 2));
  }
  CHECK_EQ(GST_MINI_OBJECT_REFCOUNT_VALUE(sent[0].get()), 1);
  CHECK_EQ(GST_MINI_OBJECT_REFCOUNT_VALUE(sent[1].get()), 1);
}

}  // namespace lvds::test
