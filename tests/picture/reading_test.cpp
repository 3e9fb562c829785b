// How much of a dmabuf the CPU reads. A memory file stands in for the buffer: GStreamer maps both
// alike, and what must not be read again is overwritten.
#include <gst/allocators/gstdmabuf.h>
#include <sys/mman.h>
#include <unistd.h>

#include "picture/input/frame_source.h"
#include "picture/sampler.h"
#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

BufferRef in_dmabuf(const BufferRef& buffer) {
  std::vector<uint8_t> bytes(gst_buffer_get_size(buffer.get()));
  gst_buffer_extract(buffer.get(), 0, bytes.data(), bytes.size());
  const int fd = memfd_create("frame", MFD_CLOEXEC);
  CHECK_EQ(write(fd, bytes.data(), bytes.size()), bytes.size());
  const ObjectRef<GstAllocator> allocator(gst_dmabuf_allocator_new());
  BufferRef result(gst_buffer_new());
  gst_buffer_copy_into(result.get(), buffer.get(), GST_BUFFER_COPY_META, 0, -1);
  gst_buffer_append_memory(result.get(),
                           gst_dmabuf_allocator_alloc(allocator.get(), fd, bytes.size()));
  return result;
}

VideoFrame frame_of(const Video& video, const BufferRef& buffer) {
  const MiniRef<GstCaps> caps(gst_caps_from_string(video.caps.c_str()));
  return {buffer.get(), std::make_shared<VideoFormat>(caps.get())};
}

void wipe(const BufferRef& buffer) {
  const std::vector<uint8_t> zeros(gst_buffer_get_size(buffer.get()));
  const int fd = gst_dmabuf_memory_get_fd(gst_buffer_peek_memory(buffer.get(), 0));
  CHECK_EQ(pwrite(fd, zeros.data(), zeros.size(), 0), zeros.size());
}

}  // namespace

LVDS_TEST(a_dmabuf_gives_the_pictures_and_duties_of_plain_memory) {
  for (const char* format :
       {"NV12", "I420", "YUY2", "BGRA", "P010_10LE", "RGB", "RGB16", "v210", "NV12_4L4"}) {
    for (const char* mode : {"progressive", "interleaved"}) {
      const Video video(format, 132, 200, cat("framerate=30/1,interlace-mode=", mode));
      const BufferRef buffer = video.pack(noise(132, 200, video.bits()));
      Player plain({60, 40}, "opc=software force-aspect-ratio=false deinterlace-method=bob");
      Player mapped({60, 40}, "opc=software force-aspect-ratio=false deinterlace-method=bob");
      for (const auto& [property, value] : {std::pair{"mounting", "identity"},
                                            {"render-rectangle", "<-100,-130,300,290>"},
                                            {"ignore-alpha", "false"},
                                            {"mounting", "90l"},
                                            {"render-rectangle", "<-5,-20,70,60>"},
                                            {"deinterlace-method", "adaptive"},
                                            {"idle-timeout", "9"}}) {
        plain.set(property, value).add(video, BufferRef(gst_buffer_copy(buffer.get())));
        mapped.set(property, value).add(video, in_dmabuf(buffer));
      }
      context(cat(format, ", ", mode));
      const Capture want = plain.play();
      const Capture got = mapped.play();
      CHECK(got.bytes == want.bytes);
      CHECK(got.duty == want.duty);
    }
  }
}

LVDS_TEST(each_byte_is_read_once_whatever_the_fields_turns_and_redraws) {
  for (const char* format : {"NV12", "YUY2", "RGB", "NV12_4L4"}) {
    context(format);
    const Video video(format, 128, 64);
    const BufferRef plain = video.pack(noise(128, 64));
    const BufferRef buffer = in_dmabuf(plain);
    const VideoFrame frame = frame_of(video, buffer);
    const VideoFrame same = frame_of(video, plain);
    FrameSource source;
    FrameSource reference;
    for (const int field : {0, 1, 0}) {
      for (const bool transpose : {false, true, true}) {
        const Preparation how{Deinterlacing{DeinterlaceMethod::Bob, field}, false, transpose,
                              frame.crop()};
        Scene got;
        Scene want;
        source.open(frame, nullptr, how, got);
        wipe(buffer);
        reference.open(same, nullptr, how, want);
        CHECK_EQ(fingerprint(got.source), fingerprint(want.source));
      }
    }
    CHECK_EQ(source.bytes_read(), video.info.size);
    CHECK_EQ(reference.bytes_read(), 0);
  }
}

LVDS_TEST(only_the_rows_that_show_are_read_and_more_when_they_come_to) {
  const Video video("NV12", 128, 64);
  const VideoFrame frame = frame_of(video, in_dmabuf(video.pack(noise(128, 64))));
  FrameReader reader;
  reader.open(frame, {}, {0, 16, 128, 16});
  CHECK_EQ(reader.bytes_read(), video.info.size / 4);
  reader.open(frame, {}, frame.crop());
  CHECK_EQ(reader.bytes_read(), video.info.size);
}

LVDS_TEST(the_sample_is_under_a_hundredth_of_720p_and_finds_the_level_to_clip_at) {
  const Rect whole{0, 0, 1280, 720};
  // Bright columns and rows, in which a plain grid would find all or nothing.
  const Image levels(1280, 720, [](int x, int y) {
    return grey(x % 32 == 0 || y % 45 == 0 ? 200 + (x + y) % 40 : 20 + x / 10);
  });
  for (const char* format : {"I420", "NV12", "YUY2", "P010_10LE", "BGRx", "RGB", "RGB16"}) {
    context(format);
    const Video video(format, 1280, 720,
                      format[0] == 'B' || format[0] == 'R' ? "" : "colorimetry=bt709");
    const bool rgb = GST_VIDEO_INFO_IS_RGB(&video.info);
    const Coding coding{kBt709, false, video.bits()};
    const BufferRef buffer = video.pack(rgb ? levels : Image(1280, 720, [&](int x, int y) {
      return coding.to_yuv(grey(levels.at(x, y)[0] / 255));
    }));
    const VideoFrame frame = frame_of(video, in_dmabuf(buffer));
    FrameReader reader;
    Sampler sampler;
    const size_t bytes = sampler.take({reader.peek(frame, {}), whole}, false, whole);
    CHECK_WITHIN(bytes + reader.bytes_read(), 1, video.info.size / 100);
    const auto exact = histogram_of(rgb ? video.unpack(buffer.get()) : levels);
    CHECK_WITHIN(lowest_clip_level(sampler.histogram(), 2.55), ideal_clip_level(exact, 38.5),
                 ideal_clip_level(exact, 41.5));
  }
}

LVDS_TEST(the_sparse_fingerprint_sees_a_change_of_a_thousandth_of_the_picture) {
  const Video video("NV12", 640, 360);
  const Rect whole{0, 0, 640, 360};
  const auto fingerprint_with = [&](const Rect& spot) {
    const VideoFrame frame = frame_of(
        video, video.pack({640, 360, [&](int x, int y) {
                             return grey(spot.has_row(y) && x >= spot.x && x < spot.x + spot.width
                                             ? 129
                                             : 128);
                           }}));
    FrameReader reader;
    Sampler sampler;
    sampler.take({reader.peek(frame, {}), whole}, false, whole);
    return sampler.fingerprint();
  };
  const size_t plain = fingerprint_with({});
  CHECK_EQ(fingerprint_with({}), plain);
  for (int i = 0; i < 12; ++i) CHECK(fingerprint_with({56 * i, 31 * i, 20, 12}) != plain);
}

}  // namespace lvds::test
