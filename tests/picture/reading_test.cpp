// SPDX-License-Identifier: LGPL-2.1-or-later
// How much of a dmabuf the CPU reads. A memory file stands in for the buffer: GStreamer maps both
// alike, and what must not be read again is overwritten.
#include <gst/allocators/gstdmabuf.h>
#include <sys/mman.h>
#include <unistd.h>

#include <csignal>
#include <numeric>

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
                           gst_dmabuf_allocator_alloc_with_flags(allocator.get(), fd, bytes.size(),
                                                                 GST_FD_MEMORY_FLAG_KEEP_MAPPED));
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

// The pages of a dmabuf, in the order in which the CPU comes to them. Only the last two can be read
// without a fault, so the witness is the memory unit, and not the sink's own count.
class PageWatch {
 public:
  explicit PageWatch(const BufferRef& buffer) : buffer_(gst_buffer_copy(buffer.get())) {
    GstMapInfo mapped{};
    CHECK(gst_buffer_map(buffer.get(), &mapped, GST_MAP_READ) != FALSE);
    start_ = mapped.data;
    pages_ = (mapped.size + page_bytes_ - 1) / page_bytes_;
    gst_buffer_unmap(buffer.get(), &mapped);
    visits_.reserve(2 * pages_);
    watching = this;
    struct sigaction action {};
    action.sa_sigaction = [](int, siginfo_t* fault, void*) { watching->visit(fault->si_addr); };
    action.sa_flags = SA_SIGINFO;
    CHECK_EQ(sigaction(SIGSEGV, &action, &before_), 0);
    CHECK_EQ(mprotect(start_, pages_ * page_bytes_, PROT_NONE), 0);
  }
  ~PageWatch() { sigaction(SIGSEGV, &before_, nullptr); }
  PageWatch(const PageWatch&) = delete;
  PageWatch& operator=(const PageWatch&) = delete;

  [[nodiscard]] bool read_once_in_order() const {
    std::vector<size_t> all(pages_);
    std::iota(all.begin(), all.end(), 0);
    return visits_ == all;
  }

 private:
  void visit(const void* address) {
    const auto page =
        static_cast<size_t>(static_cast<const uint8_t*>(address) - start_) / page_bytes_;
    if (page >= pages_) std::abort();
    if (visits_.size() == visits_.capacity()) {
      mprotect(start_, pages_ * page_bytes_, PROT_READ);
      return;
    }
    if (visits_.size() >= 2)
      mprotect(start_ + visits_[visits_.size() - 2] * page_bytes_, page_bytes_, PROT_NONE);
    mprotect(start_ + page * page_bytes_, page_bytes_, PROT_READ);
    visits_.push_back(page);
  }

  static inline PageWatch* watching = nullptr;
  BufferRef buffer_;  // keeps the mapping
  size_t page_bytes_ = sysconf(_SC_PAGESIZE);
  uint8_t* start_ = nullptr;
  size_t pages_ = 0;
  std::vector<size_t> visits_;
  struct sigaction before_ {};
};

}  // namespace

LVDS_TEST(a_playing_sink_goes_through_a_dmabufs_pages_once_and_in_order) {
  for (const char* format : {"NV12", "YUY2", "RGB"}) {
    const BufferRef pixels = Video(format, 256, 128).pack(noise(256, 128));
    for (const char* mode : {"progressive", "interleaved"}) {
      const Video video(format, 256, 128, cat("framerate=15/1,interlace-mode=", mode));
      for (const char* properties :
           {"n-threads=3", "mounting=90r dither=frc contrast=0.9", "mounting=180 opc=software",
            "deinterlace-method=bob opc=software idle-timeout=9"}) {
        context(cat(format, ", ", mode, ", ", properties));
        BufferRef watched = in_dmabuf(pixels);
        const PageWatch watch(watched);
        Player({100, 70}, properties)
            .add(video, in_dmabuf(pixels))
            .add(video, std::move(watched))
            .add(video, in_dmabuf(pixels))
            .play();
        CHECK(watch.read_once_in_order());
      }
    }
  }
}

LVDS_TEST(the_count_in_panel_stats_is_one_read_of_each_frame) {
  constexpr int kFrames = 40;
  const BufferRef pixels = Video("NV12", 256, 128).pack(noise(256, 128));
  for (const char* mode : {"progressive", "interleaved"}) {
    context(mode);
    const Video video("NV12", 256, 128, cat("framerate=30/1,interlace-mode=", mode));
    Player player({100, 70}, "opc=software mounting=90l");
    for (int i = 0; i < kFrames; ++i) player.add(video, in_dmabuf(pixels));
    player.play();
    CHECK_WITHIN(player.pipeline().stat("dmabuf-bytes-read") / kFrames /
                     static_cast<double>(video.info.size),
                 1, 1.05);
  }
}

LVDS_TEST(a_frame_that_is_no_longer_drawn_is_only_sampled) {
  const Video video("NV12", 128, 64);
  const BufferRef buffer = in_dmabuf(video.pack(noise(128, 64)));
  FrameReader reader;
  reader.open(frame_of(video, buffer), {}, {0, 0, 128, 64});
  for (int i = 0; i < 3; ++i) {
    reader.close();
    reader.peek(frame_of(video, buffer), {});
    CHECK_EQ(reader.bytes_read(), 2 * video.info.size);
  }
}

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
