// SPDX-License-Identifier: LGPL-2.1-or-later
// The V4L2 back end on vivid.
#include "tests/guests/virtual/lines.h"
#include "tests/guests/virtual/vivid.h"

namespace lvds::test {
namespace {

std::string size_of(const v4l2_bt_timings& timings) {
  return cat(+timings.width, "x", +timings.height, " at ", +timings.pixelclock);
}

// Returns the warnings.
std::string check_loop_back(const Vivid& vivid, const Video& video, const std::string& properties,
                            const std::vector<std::string>& wanted) {
  const std::string earlier = size_of(timings_of(vivid.output));
  Player player(video, cat(properties, " sync=false device=", vivid.output));
  for (size_t i = 0; i < wanted.size(); ++i) {
    context(cat(vivid.output, ", frame ", i));
    player.show(i);
    CHECK(looped_back(vivid) == wanted[i]);
  }
  player.stop();
  CHECK_EQ(player.error, "");
  CHECK_EQ(size_of(timings_of(vivid.output)), earlier);
  return join(player.warnings);
}

LVDS_TEST(a_real_clip_equals_its_capture_single_and_multi_planar) {
  const Video clip = real_clip(25);
  const std::string properties = "panel=samsung-lta230an03 framing=active";
  const auto wanted = captured(clip, properties);
  for (const Vivid& vivid : {kSinglePlanar, kMultiPlanar}) {
    set_size(vivid, 1280, 720);
    // vivid takes only standard timings. Of VESA's two, 85.5 MHz is too fast for this panel.
    const std::string warning = check_loop_back(vivid, clip, properties, wanted);
    CHECK_HAS(warning, "so it runs at its own");
    CHECK_HAS(warning, "72 MHz");
  }
}

LVDS_TEST(a_raster_is_a_picture_with_its_blanking) {
  const TempDir folder;
  const std::string panel =
      "panel=" +
      folder.write("p.panel", profile_text("samsung-lta230an03", {{"width", "480"},
                                                                  {"height", "400"},
                                                                  {"clock-mhz", "18.432"},
                                                                  {"h-total", "640"},
                                                                  {"line-khz", "28.8"},
                                                                  {"v-total", "480"}}));
  const Video video = noise(480, 400, 60, 2);
  set_size(kSinglePlanar, 1280, 720);
  const std::string error = error_with(cat(panel, " device=", kSinglePlanar.output));
  CHECK_HAS(error, "offers 1280x720 pixels, and a refresh has 640x480");
  CHECK_HAS(error, "set framing=active");

  set_size(kSinglePlanar, 640, 480);
  CHECK_EQ(check_loop_back(kSinglePlanar, video, panel, captured(video, panel)), "");
}

LVDS_TEST(panel_auto_keeps_the_drivers_timing_and_rgb_is_sent_as_it_is) {
  set_size(kMultiPlanar, 640, 480);
  const Video video = noise(640, 480, 25, 2);
  CHECK_EQ(check_loop_back(kMultiPlanar, video, "payload=rgb", video.frames), "");
}

LVDS_TEST(a_timing_that_the_driver_takes_is_set) {
  const TempDir folder;
  // With syncs that are active high, this panel's one mode is CEA's 1080p60.
  const std::string profile = profile_text(
      "samsung-lsc460hj03", {{"sync", "pulse\nhsync-active = high\nvsync-active = high"}});
  set_size(kSinglePlanar, 1280, 720);
  Player player(noise(16, 16, 60, 1),
                cat("panel=", folder.write("p.panel", profile), " device=", kSinglePlanar.output,
                    " framing=active bit-depth=8 sync=false render-rectangle=<0,0,16,16>"));
  player.show(0);
  CHECK_EQ(size_of(timings_of(kSinglePlanar.output)), "1920x1080 at 148500000");
  player.stop();
  CHECK_EQ(player.error + join(player.warnings), "");
  CHECK_EQ(size_of(timings_of(kSinglePlanar.output)), "1280x720 at 74250000");
}

LVDS_TEST(sixty_frames_a_second_keep_up_with_a_60_hz_output) {
  set_size(kSinglePlanar, 640, 480);
  Player player(noise(8, 8, 60, 120),
                cat("render-rectangle=<0,0,8,8> payload=rgb device=", kSinglePlanar.output));
  CHECK_EQ(player.play_to_end(), "");
  // VESA's mode is 59.94 Hz, which may cost one frame.
  CHECK_WITHIN(player.stat("frames-shown"), 119, 120);
}

LVDS_TEST(an_output_with_no_timings_runs_at_its_stated_rate) {
  Player player(noise(16, 16, 25, 1),
                cat("sync=false render-rectangle=<0,0,16,16> device=", kAnalogOutput));
  player.show(0);
  CHECK_EQ(cat(player.stat("width"), "x", player.stat("height")), "720x576");
  CHECK_NEAR(player.stat("refresh-hz"), 25, 0.001);
}

LVDS_TEST(a_failing_output_is_an_error_and_can_be_used_again) {
  set_size(kSinglePlanar, 640, 480);
  const std::string device = cat("device=", kSinglePlanar.output);
  Player player(noise(16, 16, 60, 1), device + " sync=false render-rectangle=<0,0,16,16>");
  player.show(0);
  CHECK_HAS(error_with(device), "/dev/video0 is busy: another sink is using it");
  break_queue(kSinglePlanar);
  CHECK_HAS(player.wait(), "/dev/video0: Input/output error");
  player.stop();
  CHECK_EQ(error_with(device), "");
}

LVDS_TEST(an_input_is_refused) {
  CHECK_HAS(error_with(cat("device=", kSinglePlanar.input)), "is not a streaming video output");
}

}  // namespace
}  // namespace lvds::test
