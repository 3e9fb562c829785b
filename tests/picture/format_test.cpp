// SPDX-License-Identifier: LGPL-2.1-or-later
// Every raw format, and the ways in which a frame can lie in its buffer.
#include <sys/mman.h>
#include <unistd.h>

#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

// The levels of a picture in BT.709's limited range, or in the full range of RGB and grey.
Image levels_for(const Video& video, const Image& samples, double top) {
  if (GST_VIDEO_INFO_IS_RGB(&video.info)) {
    return samples.map([&](double sample) { return sample * top / ((1 << video.bits()) - 1); });
  }
  return Coding{kBt709, GST_VIDEO_INFO_IS_GRAY(&video.info), video.bits()}.to_levels(samples, top);
}

// Chroma at a quarter of the width is interpolated, so it is flat in blocks, and judged in their
// middle.
constexpr int kBlock = 24;

Image blocks_of_chroma(int width, int height, int bits) {
  const Image random = noise(width, height, bits);
  return {width, height, [&](int x, int y) {
            const Pixel& block = random.at(x / kBlock, y / kBlock);
            return Pixel{random.at(x, y)[0], block[1], block[2]};
          }};
}

Image middles_of_blocks(const Image& image) {
  const auto middle = [](int at) { return at % kBlock >= 8 && at % kBlock < 16; };
  return {image.width, image.height,
          [&](int x, int y) { return middle(x) && middle(y) ? image.at(x, y) : Pixel{}; }};
}

void check_every_format(const Panel& panel) {
  guint count = 0;
  const GstVideoFormat* formats = gst_video_formats_raw(&count);
  CHECK(count > 100);
  Player player(panel, "dither=none");
  std::vector<Image> wanted;
  for (guint i = 0; i < count; ++i) {
    const GstVideoFormatInfo* format = gst_video_format_get_info(formats[i]);
    const Video video(format->name, panel.width, panel.height,
                      GST_VIDEO_FORMAT_INFO_IS_YUV(format) ? "colorimetry=bt709" : "");
    BufferRef buffer = video.pack(blocks_of_chroma(panel.width, panel.height, video.bits()));
    wanted.push_back(levels_for(video, video.unpack(buffer.get()), panel.top()));
    player.add(video, std::move(buffer));
  }
  const Capture capture = player.play();
  std::string wrong;
  for (guint i = 0; i < count; ++i) {
    const GstVideoFormatInfo* format = gst_video_format_get_info(formats[i]);
    const Image got = capture.refresh(static_cast<int>(i));
    const Image& want = wanted[i];
    const double error = format->w_sub[1] < 2
                             ? worst_error(got, want)
                             : worst_error(middles_of_blocks(got), middles_of_blocks(want));
    if (error > (panel.top() + 1) / 256.0) wrong += cat(format->name, " by ", error, "; ");
  }
  CHECK_EQ(wrong, "");
}

}  // namespace

LVDS_TEST(every_raw_format_at_eight_bits) { check_every_format({156, 72, 8}); }
LVDS_TEST(every_raw_format_at_ten_bits) { check_every_format({156, 72, 10}); }
LVDS_TEST(every_raw_format_at_odd_sizes) {
  for (const int width : {139, 141, 143}) {
    context(cat(width, " wide"));
    check_every_format({width, 33, 8, Wire::Jeida});
  }
}

// V4L2 defines each four bytes of VYUY as V, Y, U, Y.
LVDS_TEST(the_last_column_of_odd_vyuy_has_v_before_u) {
  const std::array<uint8_t, 8> row{200, 90, 100, 110, 170, 130, 80, 0};
  BufferRef buffer(gst_buffer_new_allocate(nullptr, 2 * row.size(), nullptr));
  for (const size_t y : {0, 1})
    gst_buffer_fill(buffer.get(), y * row.size(), row.data(), row.size());
  const std::array<Pixel, 3> pixels{{{90, 100, 200}, {110, 100, 200}, {130, 80, 170}}};
  const Image want = Coding{}.to_levels({3, 2, [&](int x, int) { return pixels[x]; }}, 255);
  const Capture capture = Player({64, 16}, "render-rectangle=\"<0,0,3,2>\"")
                              .add({"VYUY", 3, 2, "colorimetry=bt709"}, std::move(buffer))
                              .play();
  CHECK_WITHIN(worst_error(capture.refresh(0).part({0, 0, 3, 2}), want), 0, 0.6);
}

// A row of 9 pixels has three words of chroma, and so no room for its tenth sample. The frame ends
// where a page that cannot be read begins.
LVDS_TEST(ten_bits_in_words_that_lack_the_last_v_take_it_from_the_left) {
  const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  auto* pages = static_cast<uint8_t*>(
      mmap(nullptr, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  CHECK_EQ(mprotect(pages + page, page, PROT_NONE), 0);
  const Image samples(9, 4, [](int x, int) { return Pixel{300.0 + 40 * x, 400, 640}; });
  for (const char* format : {"NV12_10LE32", "NV16_10LE32"}) {
    context(format);
    const Video video(format, 9, 4, "colorimetry=bt709");
    const size_t size = video.info.size;
    gst_buffer_extract(video.pack(samples).get(), 0, pages + page - size, size);
    BufferRef buffer(gst_buffer_new_wrapped_full(GST_MEMORY_FLAG_READONLY, pages + page - size,
                                                 size, 0, size, nullptr, nullptr));
    const Capture capture = Player({64, 16}, "dither=none render-rectangle=\"<0,0,9,4>\"")
                                .add(video, std::move(buffer))
                                .play();
    CHECK_WITHIN(worst_error(capture.refresh(0).part({0, 0, 9, 4}),
                             Coding{kBt709, false, 10}.to_levels(samples, 255)),
                 0, 1);
  }
  munmap(pages, 2 * page);
}

LVDS_TEST(rgb_1366_wide_has_no_shear) {
  const Video video("RGB", 1366, 768);
  CHECK_EQ(video.info.stride[0], 4100);
  const Image picture = noise(1366, 768);
  CHECK(shown(shipped("samsung-lta230an03", 8), video, picture) == picture);
}

LVDS_TEST(a_1088_row_buffer_has_no_green_band) {
  Video coded("NV12", 1920, 1088);
  coded.lay_out({0, 2088960}, {1920, 1920}, 1920 * 1088 * 3 / 2);
  const Coding coding;
  const Pixel colour{180, 100, 150};
  const Image samples(1920, 1088, [&](int, int y) { return y < 1080 ? colour : Pixel{}; });
  for (const Panel& panel : {shipped("samsung-lsc460hj03", 8), shipped("cmo-v315b3-ln3", 8)}) {
    for (const guint meta_height : {1080, 1088}) {
      context(cat(panel.text(), ", meta of ", meta_height, " rows"));
      BufferRef buffer = coded.pack(samples);
      gst_buffer_get_video_meta(buffer.get())->height = meta_height;
      const Capture capture = Player(panel).add({"NV12", 1920, 1080}, std::move(buffer)).play();
      const Image want = coding.to_levels({panel.width, panel.height, colour}, 255);
      CHECK_WITHIN(worst_error(capture.refresh(0), want), 0, 0.6);
    }
  }
}

LVDS_TEST(strides_and_offsets_come_from_the_video_meta) {
  struct Case {
    const char* format;
    std::vector<gsize> offsets;
    std::vector<int> strides;
  };
  for (const Case& row : {Case{"I420", {9001, 4003, 5}, {101, 53, 77}},
                          {"NV12", {7, 8001}, {99, 131}},
                          {"P010_10LE", {8002, 2}, {202, 150}},
                          {"I420_10LE", {2, 9002, 14002}, {202, 74, 90}},
                          {"YUY2", {12}, {148}},
                          {"BGRx", {4}, {300}},
                          {"BGRx", {3}, {283}},
                          {"RGB", {1}, {211}}}) {
    const Video plain(row.format, 70, 38);
    Video moved = plain;
    moved.lay_out(row.offsets, row.strides, 20'000);
    const Image samples = noise(70, 38, plain.bits());
    for (const Panel& panel : {Panel{70, 38, plain.bits()}, Panel{101, 66, plain.bits()}}) {
      context(cat(row.format, " on ", panel.text()));
      const Capture capture = Player(panel).add(plain, samples).add(moved, samples).play();
      CHECK(capture.refresh(0).lit().width == panel.width);
      CHECK(capture.refresh(1) == capture.refresh(0));
    }
  }
}

LVDS_TEST(planes_may_be_in_memory_blocks_of_their_own) {
  Video video("NV12", 64, 32, "colorimetry=bt709");
  video.lay_out({0, 2048}, {64, 64}, 3072);
  const Image samples = video.stored(noise(64, 32));
  const BufferRef whole = video.pack(samples);
  BufferRef split(gst_buffer_new());
  gst_buffer_copy_into(split.get(), whole.get(), GST_BUFFER_COPY_META, 0, -1);
  for (const auto& [offset, size] : {std::pair{0, 2048}, {2048, 1024}}) {
    gst_buffer_append_memory(split.get(),
                             gst_memory_copy(gst_buffer_peek_memory(whole.get(), 0), offset, size));
  }
  const Image got = Player({64, 32}).add(video, std::move(split)).play().refresh(0);
  CHECK_WITHIN(worst_error(got, Coding{}.to_levels(samples, 255)), 0, 0.6);
}

LVDS_TEST(a_buffer_that_does_not_hold_its_frame_is_an_error) {
  const auto error_for = [](const std::function<void(GstBuffer*)>& spoil) {
    Video video("I420", 64, 32);
    video.with_meta = true;
    BufferRef buffer = video.pack(noise(64, 32));
    spoil(buffer.get());
    return error_of([&] { Player({64, 32}).add(video, std::move(buffer)).play(); });
  };
  CHECK_HAS(error_for([](GstBuffer* b) { gst_buffer_set_size(b, 3071); }), "needs 3072");
  CHECK_HAS(error_for([](GstBuffer* b) { gst_buffer_get_video_meta(b)->stride[1] = 31; }),
            "too short");
  CHECK_HAS(error_for([](GstBuffer* b) { gst_buffer_get_video_meta(b)->stride[0] = -64; }),
            "too short");
  CHECK_HAS(error_for([](GstBuffer* b) { gst_buffer_get_video_meta(b)->offset[2] = 2600; }),
            "too small");
  CHECK_HAS(error_for([](GstBuffer* b) { gst_buffer_get_video_meta(b)->height = 30; }),
            "its caps say 64x32");
  CHECK_HAS(error_for([](GstBuffer* b) {
              GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(b);
              crop->x = 40;
              crop->width = crop->height = 25;
            }),
            "leaves its 64x32 frame");
}

}  // namespace lvds::test
