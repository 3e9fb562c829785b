// SPDX-License-Identifier: LGPL-2.1-or-later
// ignore-alpha: video with alpha is shown opaque, or blended on black.
#include "picture/input/video_frame.h"
#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

constexpr const char* kBlend = "ignore-alpha=false dither=none";

// RGBA whose left half is clear green, and whose right half is half-clear white.
BufferRef green_and_white(const Video& video) {
  std::vector<uint32_t> pixels(static_cast<size_t>(video.info.width) * video.info.height);
  for (int i = 0; i < std::ssize(pixels); ++i) {
    pixels[i] = i % video.info.width < video.info.width / 2 ? 0x0000FF00 : 0x80FFFFFF;
  }
  return BufferRef(gst_buffer_new_memdup(pixels.data(), 4 * pixels.size()));
}

// Gives column x an alpha of x / (width - 1), and returns what the format has kept of that.
std::vector<double> fade_in(const Video& video, GstBuffer* buffer) {
  const GstVideoInfo& info = video.info;
  const GstVideoFormatInfo* format = info.finfo;
  const bool wide = gst_video_format_get_info(format->unpack_format)->bits == 16;
  MappedFrame frame(info, buffer, GST_MAP_READWRITE);
  std::vector<uint16_t> shorts(4 * (info.width + 64));
  auto* bytes = reinterpret_cast<uint8_t*>(shorts.data());
  const auto unpack = [&](int y) {
    format->unpack_func(format, GST_VIDEO_PACK_FLAG_NONE, bytes, frame.get()->data, info.stride, 0,
                        y, info.width);
  };
  for (int y = 0; y < info.height; ++y) {
    unpack(y);
    for (int x = 0; x < info.width; ++x) {
      if (wide) {
        shorts[4 * x] = 65535 * x / (info.width - 1);
      } else {
        bytes[4 * x] = 255 * x / (info.width - 1);
      }
    }
    format->pack_func(format, GST_VIDEO_PACK_FLAG_NONE, bytes, 0, frame.get()->data, info.stride,
                      info.chroma_site, y, info.width);
  }
  unpack(0);
  std::vector<double> alphas(info.width);
  for (int x = 0; x < info.width; ++x)
    alphas[x] = wide ? shorts[4 * x] / 65535.0 : bytes[4 * x] / 255.0;
  return alphas;
}

}  // namespace

LVDS_TEST(clear_green_is_black_and_half_clear_white_is_grey) {
  const Video video("RGBA", 64, 16);
  const Capture capture = Player({64, 16})
                              .add(video, green_and_white(video))
                              .set("ignore-alpha", "false")
                              .add(video, green_and_white(video))
                              .play();
  CHECK(capture.refresh(0) == Image(64, 16, [](int x, int) {
          return x < 32 ? Pixel{0, 255, 0} : grey(255);
        }));
  CHECK(capture.refresh(1) == Image(64, 16, [](int x, int) { return grey(x < 32 ? 0 : 128); }));
}

LVDS_TEST(a_hidden_colour_does_not_bleed_when_scaled_turned_or_deinterlaced) {
  for (const char* fields : {"", "framerate=30/1,interlace-mode=interleaved"}) {
    for (const char* properties : {"", " mounting=90r", " deinterlace-method=bob"}) {
      context(cat(fields, properties));
      const Video video("RGBA", 10, 10, fields);
      const Image got = Player({64, 64}, cat(kBlend, properties))
                            .add(video, green_and_white(video))
                            .play()
                            .refresh(0);
      for (const Pixel& pixel : got.pixels) CHECK(pixel == grey(pixel[0]));
      CHECK_NEAR(got.mean(1), 64, 0.5);
    }
  }
}

LVDS_TEST(every_format_with_alpha_is_blended_and_the_others_are_left_alone) {
  guint count = 0;
  const GstVideoFormat* formats = gst_video_formats_raw(&count);
  Player player({80, 8}, kBlend);
  std::vector<std::pair<const char*, Image>> wanted;
  for (guint i = 0; i < count; ++i) {
    const GstVideoFormatInfo* format = gst_video_format_get_info(formats[i]);
    const bool has_alpha = GST_VIDEO_FORMAT_INFO_HAS_ALPHA(format);
    if (!has_alpha && formats[i] != GST_VIDEO_FORMAT_BGRx && formats[i] != GST_VIDEO_FORMAT_NV12)
      continue;
    const bool rgb = GST_VIDEO_FORMAT_INFO_IS_RGB(format);
    const Video video(format->name, 80, 8, rgb ? "" : "colorimetry=bt709");
    const double scale = 1 << (video.bits() - 8);
    BufferRef buffer = video.pack({80, 8, Pixel{150 * scale, 110 * scale, 160 * scale}});
    const std::vector<double> alphas = fade_in(video, buffer.get());
    const Image samples = video.unpack(buffer.get());
    const Image opaque =
        rgb ? samples.map([&](double sample) { return sample * 255 / (256 * scale - 1); })
            : Coding{kBt709, false, video.bits()}.to_levels(samples, 255);
    wanted.emplace_back(format->name, Image(80, 8, [&](int x, int y) {
                          const auto [red, green, blue] = opaque.at(x, y);
                          const double alpha = has_alpha ? alphas[x] : 1;
                          return Pixel{alpha * red, alpha * green, alpha * blue};
                        }));
    player.add(video, std::move(buffer));
  }
  CHECK(wanted.size() > 25);
  const Capture capture = player.play();
  std::string wrong;
  for (int i = 0; i < capture.refreshes(); ++i) {
    const double error = worst_error(capture.refresh(i), wanted[i].second);
    if (error > 1) wrong += cat(wanted[i].first, " by ", error, "; ");
  }
  CHECK_EQ(wrong, "");
}

}  // namespace lvds::test
