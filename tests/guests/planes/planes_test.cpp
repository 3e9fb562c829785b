// SPDX-License-Identifier: LGPL-2.1-or-later
// The plane route against the drawn one, by the picture that vkms writes back.
#include <unistd.h>

#include <csignal>

#include "power/guardian.h"
#include "tests/guests/planes/screen.h"

namespace lvds::test {
namespace {

constexpr int kWidth = 128;
constexpr int kHeight = 96;

std::string text_stat(const Pipeline& pipeline, const char* field) {
  GstStructure* stats = nullptr;
  g_object_get(pipeline.element("sink"), "panel-stats", &stats, nullptr);
  return gst_structure_get_string(StructureRef(stats).get(), field);
}

std::string run(const std::string& command) {
  gchar* out = nullptr;
  int status = 1;
  CHECK(g_spawn_command_line_sync(command.c_str(), &out, nullptr, &status, nullptr) != FALSE);
  CHECK_EQ(status, 0);
  return take_string(out);
}

struct Case {
  std::string format;
  std::string properties;
  const char* planes;
  int most;  // levels by which any colour of any pixel may differ
  std::string colorimetry = "";
  std::string pattern = "";
  bool text = false;
};

struct Shown {
  std::string pixels;
  std::string planes;
  std::string route;
  double duty;
};

// vkms takes a 16-bit word for 257 times its 8-bit level, where BT.709 has 256. Uncorrected, its
// blue is up to 2.1 levels too dark.
void scale_words_for_vkms(GstBuffer* frame) {
  std::vector<uint16_t> words(gst_buffer_get_size(frame) / 2);
  gst_buffer_extract(frame, 0, words.data(), 2 * words.size());
  for (uint16_t& word : words) word = std::min(word + word / 256, 0xFFFF);
  gst_buffer_fill(frame, 0, words.data(), 2 * words.size());
}

Shown show(const Case& one, const std::string& offload, bool in_dmabuf = true) {
  const TempDir folder;
  const Video video{one.format, 96, 64, 30};
  const std::string caps =
      video.caps() + (one.colorimetry.empty() ? "" : ",colorimetry=" + one.colorimetry);
  Player player(video, cat(small_panel(folder, "samsung-lta230an03", kWidth, kHeight),
                           "sync=false dither=none render-rectangle=<10,20,96,64> ", one.properties,
                           " offload=", offload));
  player.set_caps(caps);
  BufferRef frame = heap_frame(caps, one.pattern);
  if (one.format == "P010_10LE" && offload == "require") scale_words_for_vkms(frame.get());
  if (!in_dmabuf) {
    const gsize size = gst_buffer_get_size(frame.get());
    gpointer bytes = g_malloc(size);
    gst_buffer_extract(frame.get(), 0, bytes, size);
    gst_buffer_replace_all_memory(frame.get(),
                                  gst_memory_new_wrapped({}, bytes, size, 0, size, bytes, g_free));
  }
  if (one.text) gst_buffer_add_video_overlay_composition_meta(frame.get(), subtitle().get());
  player.send(0, std::move(frame));
  await("the picture", [&] {
    return player.stat("refreshes") >= 20 ||
           (player.stat("refreshes") < 1 && !player.reach(GST_STATE_PLAYING));
  });
  CHECK_EQ(player.stat("refreshes") >= 20 ? "" : player.wait(), "");
  return {written_back(kWidth, kHeight), plane_formats(), text_stat(player, "route"),
          player.stat("duty")};
}

void check_routes_agree(const std::vector<Case>& cases, bool in_dmabuf = true) {
  const Console console;
  for (const Case& one : cases) {
    context(cat(one.format, " ", one.colorimetry, " ", one.properties));
    const Shown plane = show(one, "require", in_dmabuf);
    const Shown drawn = show(one, "off");
    CHECK_EQ(cat(plane.route, ": ", plane.planes), cat("plane: ", one.planes));
    CHECK_EQ(cat(drawn.route, ": ", drawn.planes), "drawn: XR24");
    CHECK_EQ(plane.duty, drawn.duty);
    int most = 0;
    int lit = 0;
    for (size_t i = 0; i < drawn.pixels.size(); i += i % 4 == 2 ? 2 : 1) {
      most = std::max(most, std::abs(static_cast<uint8_t>(plane.pixels[i]) -
                                     static_cast<uint8_t>(drawn.pixels[i])));
      lit += drawn.pixels[i] != 0 ? 1 : 0;
    }
    g_print("%s %s %s: at most %d levels apart\n", one.format.c_str(), one.colorimetry.c_str(),
            one.properties.c_str(), most);
    CHECK(lit > 2000);
    CHECK_WITHIN(most, 0, one.most);
    CHECK(console.is_back());
  }
}

LVDS_TEST(each_format_and_matrix_agrees_with_the_drawn_picture) {
  check_routes_agree({{"BGRx", "", "XR24 XR24", 0},
                      {"RGBx", "", "XR24 XB24", 0},
                      {"RGB16", "", "XR24 RG16", 1},
                      {"NV12", "", "XR24 NV12", 2, "bt601"},
                      {"NV12", "", "XR24 NV12", 2, "bt709"},
                      {"NV12", "", "XR24 NV12", 2, "1:3:5:1"},
                      {"I420", "", "XR24 YU12", 2, "bt709"},
                      {"P010_10LE", "", "XR24 P010", 2, "bt709"}});
}

LVDS_TEST(a_copy_of_a_frame_in_system_memory_agrees) {
  check_routes_agree({{"NV12", "", "XR24 NV12", 2, "bt601"},
                      {"I420", "", "XR24 YU12", 2, "bt709"},
                      {"P010_10LE", "", "XR24 P010", 2, "bt709"},
                      {"I420", "video-direction=180", "XR24 YU12 AR24", 2, "bt709", "", true}},
                     false);
}

LVDS_TEST(each_turn_and_a_part_beyond_the_panel_agree) {
  std::vector<Case> cases{{"BGRx", "render-rectangle=<-30,50,96,64>", "XR24 XR24", 0}};
  for (const char* turn : {"180", "horiz", "vert"})
    cases.push_back({"BGRx", cat("video-direction=", turn), "XR24 XR24", 0});
  for (const char* turn : {"90r", "90l", "ul-lr", "ur-ll"}) {
    cases.push_back(
        {"BGRx", cat("render-rectangle=<5,0,64,96> video-direction=", turn), "XR24 XR24", 0});
  }
  cases.push_back({"BGRx", "render-rectangle=<80,-20,64,96> mounting=90r", "XR24 XR24", 0});
  check_routes_agree(cases);
}

LVDS_TEST(subtitles_and_the_gamma_table_agree) {
  const std::string dark = "pattern=gradient foreground-color=0xff906030";
  check_routes_agree({{"NV12", "", "XR24 NV12 AR24", 2, "bt709", "", true},
                      {"BGRx", "grey-correction=true gamma=2.6", "XR24 XR24", 1},
                      {"BGRx", "opc=software", "XR24 XR24", 1, "", dark},
                      {"NV12", "opc=software", "XR24 NV12 AR24", 3, "bt709", dark, true},
                      {"BGRx", "idle-timeout=0.05", "XR24 XR24", 1},
                      {"BGRx", "render-rectangle=<0,0,96,64> mapping=jeida encoder-mapping=vesa",
                       "XR24 XR24", 0}});
}

LVDS_TEST(no_table_outlives_a_killed_player_that_switches_no_power) {
  const Console console;  // the first to open the card would become its master
  const auto has_table = [&] {
    const ext::kms::Card card{ext::Fd(dup(console.fd())), kCard};
    const ext::kms::Ptr<drmModeRes> all(drmModeGetResources(console.fd()), drmModeFreeResources);
    return ext::kms::Object(card, all->crtcs[0], DRM_MODE_OBJECT_CRTC).value("GAMMA_LUT") != 0;
  };

  const TempDir folder;
  const std::string panel = small_panel(folder, "samsung-lta230an03", kWidth, kHeight);
  Child player([&] {
    Pipeline(cat("videotestsrc ! video/x-raw,format=NV12,width=", kWidth, ",height=", kHeight,
                 " ! lvdssink brightness=-0.5 ", panel))
        .run();
  });
  for (int tries = 0; tries < 1000 && !has_table(); ++tries) g_usleep(10'000);
  CHECK(has_table());
  player.end_with(SIGKILL);
  Guardian::wait_for_others();
  CHECK(!has_table());
}

LVDS_TEST(what_the_planes_cannot_do_is_drawn_and_the_reason_is_told) {
  const Console console;
  const TempDir folder;
  const Video video{"NV12", 96, 64, 30};
  const std::string panel =
      small_panel(folder, "samsung-lta230an03", kWidth, kHeight) + "sync=false ";
  for (const auto& [properties, reason] :
       {std::pair{"", "cannot scale 96x64 to 128x85. Scale it upstream"},
        {"saturation=0.5", "no CTM"},
        {"dither=frc", "Set dither=none"},
        {"mapping=jeida encoder-mapping=vesa", "exact for encoder-mapping only"}}) {
    for (const bool required : {false, true}) {
      Player player(video, cat(panel, properties, required ? " offload=require" : ""));
      player.send(0, heap_frame(video.caps(), ""));
      if (!required) CHECK(player.await_stat("refreshes", 2));
      CHECK_HAS(required ? player.wait() : text_stat(player, "route-reason"), reason);
      CHECK_EQ(text_stat(player, "route"), "drawn");
    }
  }
}

// Plays until it has shown a few frames, of which none may have been copied.
void check_no_copy(Pipeline& pipeline, const std::string& planes) {
  if (!pipeline.reach(GST_STATE_PLAYING)) CHECK_EQ(pipeline.wait(), "");
  await("frames", [&] { return pipeline.stat("frames-shown") >= 8; });
  CHECK_EQ(text_stat(pipeline, "route-reason"),
           "The display's planes show the frame from its own memory.");
  CHECK_EQ(plane_formats(), planes);
  CHECK_EQ(pipeline.stat("draws"), 0);
}

LVDS_TEST(a_cameras_frames_need_no_copy_with_subtitles_and_opc) {
  const Console console;
  run("v4l2-ctl -d /dev/video10 -c brightness=60");
  Pipeline pipeline(camera(640, 360) +
                    "overlaycomposition name=text ! lvdssink name=sink opc=software "
                    "render-rectangle=<100,100,640,360>");
  const auto text = subtitle();
  const auto draw = +[](GstElement*, GstSample*, gpointer kept) {
    return gst_mini_object_ref(static_cast<GstMiniObject*>(kept));
  };
  g_signal_connect(pipeline.element("text"), "draw", G_CALLBACK(draw), text.get());
  check_no_copy(pipeline, "XR24 NV12 AR24");
  CHECK(shows_imported_memory());
  CHECK_WITHIN(pipeline.stat("duty"), 1, 95);
  run("v4l2-ctl -d /dev/video10 -c brightness=128");
}

LVDS_TEST(linear_dma_drm_frames_play_on_any_back_end) {
  Pipeline pipeline(
      camera(640, 360) +
      "identity eos-after=4 ! lvdssink name=sink panel=cmo-v315b3-ln3 device=/dev/null sync=false");
  CHECK_EQ(pipeline.run(), "");
  CHECK(pipeline.stat("frames-shown") >= 3);
  CHECK_HAS(text_stat(pipeline, "route-reason"), "Only a KMS device has planes");
}

LVDS_TEST(a_decoders_frames_need_no_copy) {
  const Console console;
  const TempDir folder;
  run(cat("v4l2-ctl -d ", video_node("stateful-encoder"),
          " --set-fmt-video-out=width=640,height=368,pixelformat=NV12 ",
          "--set-selection-output=target=crop,width=640,height=368 --stream-mmap --stream-out-mmap "
          "--stream-count=20 --stream-to=",
          folder.path("clip")));
  Pipeline pipeline(
      "appsrc name=src ! v4l2fwhtdec ! lvdssink name=sink render-rectangle=<0,0,640,368>");
  pipeline.set_caps(
      "video/x-fwht,parsed=true,width=640,height=368,framerate=30/1,"
      "interlace-mode=progressive,colorimetry=bt709,pixel-aspect-ratio=1/1");
  pipeline.play();
  // GStreamer has no parser for this format, whose frames each start with the same eight bytes.
  const std::string clip = read_file(folder.path("clip"));
  GstClockTime time = 0;
  for (size_t at = 0, end = 0; at < clip.size(); at = end, time += GST_SECOND / 30) {
    end = std::min(clip.size(), clip.find(clip.substr(0, 8), at + 1));
    BufferRef frame(gst_buffer_new_memdup(&clip[at], end - at));
    frame->pts = time;
    pipeline.push(std::move(frame));
  }
  check_no_copy(pipeline, "XR24 YU12");
  CHECK(shows_imported_memory());
}

LVDS_TEST(a_converter_picks_what_the_planes_show_at_the_panels_size) {
  const Console console;
  const TempDir folder;
  Pipeline pipeline(
      "videotestsrc ! video/x-raw,format=RGB,width=320,height=240 ! v4l2convert ! lvdssink "
      "name=sink sync=false " +
      small_panel(folder, "samsung-lta230an03", 160, 120));
  check_no_copy(pipeline, "XR24 RG24");
  CHECK(shows_imported_memory());
}

LVDS_TEST(a_software_source_draws_in_the_displays_own_buffers) {
  const Console console;
  const TempDir folder;
  Pipeline pipeline(
      "videotestsrc pattern=solid-color foreground-color=0xff123456 ! "
      "video/x-raw,format=BGRx,width=128,height=96 ! lvdssink name=sink " +
      small_panel(folder, "samsung-lta230an03", kWidth, kHeight));
  check_no_copy(pipeline, "XR24 XR24");
  CHECK_EQ(word_at<uint32_t>(written_back(kWidth, kHeight), 1000) & 0xFFFFFF, 0x123456);
}

LVDS_TEST(probe_says_what_the_card_can_take_over) {
  const std::string text = run("lvds-panel probe");
  for (const char* part :
       {"NV12", "P010", "no scaler", "GAMMA_LUT of 256", "no CTM", "quarter turns"})
    CHECK_HAS(text, part);
}

}  // namespace
}  // namespace lvds::test
