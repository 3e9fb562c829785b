// SPDX-License-Identifier: LGPL-2.1-or-later
// What the CPU puts into the display's memory for a plane, against GStreamer's own converter.
#include <gst/app/gstappsink.h>
#include <gst/video/video.h>

#include "tests/support/fake_card.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

std::string source(const std::string& format, int width, int height, const std::string& more = "") {
  return cat(
      "videotestsrc pattern=colors num-buffers=1 ! "
      "video/x-raw,colorimetry=bt709,framerate=5/1,format=",
      format, ",width=", width, ",height=", height, more, " ! ");
}

// The rows of luma and then of chroma, with no padding.
std::vector<std::string> converted(const std::string& video) {
  Pipeline pipeline(video +
                    "videoconvert dither=none chroma-mode=none ! "
                    "video/x-raw,format=NV12,colorimetry=bt709 ! appsink name=sink");
  pipeline.play();
  const MiniRef<GstSample> sample(gst_app_sink_pull_sample(GST_APP_SINK(pipeline.element("sink"))));
  GstVideoInfo info;
  GstVideoFrame frame;
  CHECK(gst_video_info_from_caps(&info, gst_sample_get_caps(sample.get())));
  CHECK(gst_video_frame_map(&frame, &info, gst_sample_get_buffer(sample.get()), GST_MAP_READ));
  std::vector<std::string> rows;
  for (const int plane : {0, 1}) {
    for (int y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT(&frame, plane); ++y) {
      rows.emplace_back(static_cast<const char*>(frame.data[plane]) + y * frame.info.stride[plane],
                        (plane + 1) * GST_VIDEO_FRAME_COMP_WIDTH(&frame, plane));
    }
  }
  gst_video_frame_unmap(&frame);
  return rows;
}

struct Shown {
  explicit Shown(const std::string& video, const std::string& properties = "")
      // With no allocation query the source keeps to system memory, as a software decoder does.
      : pipeline(cat(video, "identity drop-allocation=true ! lvdssink name=sink panel=",
                     folder.write("p.panel", tiny_profile()), " ", properties)) {
    CHECK(pipeline.reach(GST_STATE_PAUSED));
    pipeline.read_bus();
  }

  TempDir folder;
  Pipeline pipeline;
};

LVDS_TEST(the_board_file_names_the_matrix_of_a_card_that_does_not) {
  FakeCard& card = FakeCard::install();
  card.has_fixed_matrix = true;
  const TempDir folder;
  const auto warnings_with = [&](const std::string& key) {
    const Shown shown(source("NV12", 64, 16),
                      "board=" + folder.write("my.board", "[board]\nversion = 1\n[link]\n" + key));
    return join(shown.pipeline.warnings);
  };
  CHECK_HAS(warnings_with(""), "name it as yuv-matrix");
  CHECK_HAS(warnings_with("yuv-matrix = bt601"), "lacks the video's YUV matrix");
  CHECK_EQ(warnings_with("yuv-matrix = bt709"), "");
  card.has_fixed_matrix = false;
}

LVDS_TEST(yuv_in_system_memory_reaches_the_plane_as_nv12) {
  FakeCard& card = FakeCard::install();
  for (const auto& [format, loses] : {std::pair{"NV12", false},
                                      {"I420", false},
                                      {"YV12", false},
                                      {"NV21", false},
                                      {"YUY2", true},
                                      {"Y444", true},
                                      {"P010_10LE", true},
                                      {"I420_10LE", true},
                                      {"v210", true}}) {
    // videotestsrc leaves the last V of an odd row of YUY2 unwritten.
    const int narrow = std::string(format) == "YUY2" ? 38 : 37;
    for (const auto& [width, height] : {std::pair{1100, 10}, {narrow, 21}}) {
      context(cat(format, " of ", width, "x", height));
      const Shown shown(source(format, width, height));
      CHECK(card.nv12_rows() == converted(source(format, width, height)));
      CHECK_EQ(shown.pipeline.stat("draws"), 0);
      CHECK_EQ(shown.pipeline.warnings.size(), loses ? 1 : 0);
    }
  }
}

LVDS_TEST(an_hd_field_is_copied_alone_and_sd_is_made_whole) {
  FakeCard& card = FakeCard::install();
  const std::string interlaced = ",interlace-mode=interleaved,field-order=bottom-field-first";
  const std::vector<std::string> frame = converted(source("NV12", 64, 720, interlaced));
  std::vector<std::string> odd_rows;
  for (size_t y = 1; y < frame.size(); y += 2) odd_rows.push_back(frame[y]);
  {
    const Shown hd(source("NV12", 64, 720, interlaced));
    CHECK(card.nv12_rows() == odd_rows);
    CHECK_HAS(hd.pipeline.warnings.at(0), "(bob)");
  }
  const Shown sd(source("NV12", 64, 576, interlaced));
  const std::vector<std::string> whole = converted(source("NV12", 64, 576, interlaced));
  const std::vector<std::string> made = card.nv12_rows();
  CHECK_EQ(made.size(), whole.size());
  for (size_t y = 1; y < whole.size(); y += 2) CHECK(made[y] == whole[y]);
  CHECK(sd.pipeline.warnings.empty());
}

LVDS_TEST(only_a_changed_property_or_offload_exact_takes_video_off_the_planes) {
  FakeCard::install();
  const std::string hdr =
      "videotestsrc ! video/x-raw,format=NV12,width=32,height=8,colorimetry=bt2100-pq ! ";
  for (const auto& [video, properties, drawn, told] :
       {std::tuple{source("NV12", 32, 8), "bit-depth=6", false, "Dither is left"},
        {source("NV12", 32, 8), "bit-depth=6 dither=frc", true, ""},
        {source("NV12", 32, 8), "offload=exact", true, ""},
        {hdr, "", false, "HDR"},
        {hdr, "offload=exact", true, ""}}) {
    context(properties);
    const Shown shown(video, properties);
    CHECK_EQ(shown.pipeline.stat("draws") > 0, drawn);
    CHECK_EQ(shown.pipeline.warnings.size(), drawn ? 0 : 1);
    CHECK_HAS(join(shown.pipeline.warnings), told);
  }
}

}  // namespace
}  // namespace lvds::test
