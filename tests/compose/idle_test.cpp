// SPDX-License-Identifier: LGPL-2.1-or-later
// idle-timeout and idle-action, against image sticking.
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr const char* kBlank = "idle-timeout=0.1 idle-action=blank";

// A # for each refresh that shows something, and a dot for each black one.
std::string lit_refreshes(const Capture& capture) {
  std::string marks;
  for (int i = 0; i < capture.refreshes(); ++i)
    marks += capture.refresh(i).lit().empty() ? '.' : '#';
  return marks;
}

}  // namespace

LVDS_TEST(one_long_frame_is_blanked_after_the_timeout) {
  for (const int bits : {6, 8, 10}) {
    const Capture capture =
        Player({32, 16, bits}, kBlank).add(noise(32, 16), 9).add(noise(32, 16, 8, 2), 8).play();
    CHECK_EQ(lit_refreshes(capture), "######...######..");
  }
  CHECK_EQ(lit_refreshes(Player({32, 16}, "idle-action=blank").add(noise(32, 16), 9).play()),
           "#########");
}

LVDS_TEST(equal_frames_are_idle_and_one_changed_sample_wakes_the_panel) {
  for (const char* format : {"I420", "NV12", "BGRx", "RGB"}) {
    for (size_t c = 0; c < 3; ++c) {
      context(cat(format, ", component ", c));
      const Video video(format, 32, 16);
      Image samples(32, 16, grey(128));
      Player player({32, 16}, kBlank);
      for (int i = 0; i < 10; ++i) {
        if (i == 8) samples.pixels[14 * 32 + 30][c] += 1;
        player.add(video, samples);
      }
      CHECK_EQ(lit_refreshes(player.play()), "######..##");
    }
  }
}

LVDS_TEST(a_still_interlaced_picture_is_idle) {
  const Video video("I420", 32, 16, "framerate=30/1,interlace-mode=interleaved");
  Player player({32, 16}, kBlank);
  for (int i = 0; i < 4; ++i) player.add(video, noise(32, 16));
  CHECK_EQ(lit_refreshes(player.play()), "######..");
}

LVDS_TEST(a_new_subtitle_or_place_is_a_change) {
  const Image picture = noise(32, 16);
  const Video video = rgb_video(picture);
  const auto captioned = [&](unsigned seed) {
    return with_subtitles(video.pack(picture),
                          {{noise(9, 4, 8, seed), {9, 4, grey(255)}, {2, 2, 9, 4}}});
  };
  const Capture capture = Player({32, 16}, kBlank)
                              .add(picture, 7)
                              .add(video, captioned(1), 7)
                              .add(video, captioned(1))
                              .add(video, captioned(2), 7)
                              .set("video-direction", "horiz")
                              .add(video, captioned(2))
                              .play();
  CHECK_EQ(lit_refreshes(capture), "######.######..######.#");
}

LVDS_TEST(dim_leaves_a_fifth_of_the_light_and_the_duty_as_it_was) {
  const Image picture = noise(32, 16);
  const Capture capture = Player({32, 16}, "idle-timeout=0.05").add(picture, 19).play();
  CHECK(capture.refresh(2) == picture);
  const Image want = picture.map([](double level) { return level * std::pow(0.2, 1 / 2.2); });
  CHECK_WITHIN(worst_error(capture.mean(3, 16), want), 0, 0.1);
  CHECK(capture.duty == std::vector<double>(19, 100));
}

LVDS_TEST(a_paused_picture_goes_idle_and_comes_back_when_the_timeout_is_taken_away) {
  const Capture capture = Player({32, 16}, kBlank).add(noise(32, 16)).pause([](Pipeline& pipeline) {
    await_refreshes(pipeline, 10);
    pipeline.set("idle-timeout", "0");
    await_refreshes(pipeline, 4);
  });
  CHECK(lit_refreshes(capture).starts_with("######..."));
  CHECK(lit_refreshes(capture).ends_with("#"));
}

}  // namespace lvds::test
