// SPDX-License-Identifier: LGPL-2.1-or-later
// Frames in dmabufs: scanned out as they are where that is right, and drawn where it is not.
#include <fcntl.h>
#include <gst/allocators/gstdmabuf.h>
#include <gst/video/video.h>
#include <linux/dma-heap.h>

#include "tests/guests/virtual/card.h"

namespace lvds::test {
namespace {

constexpr int kWidth = 64;
constexpr int kHeight = 32;

// Takes the descriptor.
BufferRef fill_dmabuf(int fd, const std::string& bytes) {
  const ObjectRef<GstAllocator> allocator(gst_dmabuf_allocator_new());
  BufferRef buffer(gst_buffer_new());
  gst_buffer_append_memory(buffer.get(),
                           gst_dmabuf_allocator_alloc(allocator.get(), fd, bytes.size()));
  CHECK_EQ(gst_buffer_fill(buffer.get(), 0, bytes.data(), bytes.size()), bytes.size());
  return buffer;
}

BufferRef on_heap(const std::string& bytes) {
  dma_heap_allocation_data request{.len = bytes.size(), .fd_flags = O_RDWR | O_CLOEXEC};
  CHECK(ext::Fd::open("/dev/dma_heap/system", O_RDONLY).control(DMA_HEAP_IOCTL_ALLOC, &request));
  return fill_dmabuf(static_cast<int>(request.fd), bytes);
}

struct Bench {
  TempDir folder;
  Console console;
  std::string panel = small_panel(folder, "samsung-lta230an03", kWidth, kHeight);
  Video video = noise(kWidth, kHeight, 25, 6);
};

LVDS_TEST(a_heap_buffer_reaches_the_screen_with_no_copy) {
  const Console console;
  const Video video = noise(1366, 768, 25, 2);
  Player player(video, "panel=samsung-lta230an03 sync=false");
  player.show(0, on_heap(video.frames[0]));
  CHECK_EQ(crc_on_screen(), crc_of_xrgb(video.frames[0]));

  // What is written to the buffer afterwards shows too, so the driver reads that very memory.
  BufferRef buffer = on_heap(video.frames[0]);
  const ext::Fd same(dup(gst_dmabuf_memory_get_fd(gst_buffer_peek_memory(buffer.get(), 0))));
  player.show(0, std::move(buffer));
  fill_dmabuf(dup(same.get()), video.frames[1]);
  CHECK_EQ(crc_on_screen(), crc_of_xrgb(video.frames[1]));
  CHECK_EQ(player.stat("frames-zero-copy"), 2);
  CHECK_EQ(player.stat("draws"), 0);
  player.stop();
  CHECK(console.is_back());
}

LVDS_TEST(a_stage_with_work_falls_back_without_a_glitch) {
  const Bench bench;
  const auto& frames = bench.video.frames;
  const auto mirrored = captured(bench.video, bench.panel + "payload=rgb video-direction=horiz");
  Player player(bench.video, bench.panel + "sync=false");
  player.show(0, on_heap(frames[0]));
  CrcLog log;
  player.show(1, on_heap(frames[1]));
  player.set("video-direction", "horiz");
  sleep_ms(200);
  player.show(2, on_heap(frames[2]));
  player.show(3, on_heap(frames[3]));
  CHECK_EQ(player.stat("frames-zero-copy"), 2);
  player.set("video-direction", "identity");
  sleep_ms(200);
  player.show(4, on_heap(frames[4]));
  player.show(5);
  CHECK_EQ(player.stat("frames-zero-copy"), 3);
  std::vector<uint32_t> wanted;
  for (const std::string& picture : {frames[0], frames[1], mirrored[1], mirrored[2], mirrored[3],
                                     frames[3], frames[4], frames[5]}) {
    wanted.push_back(crc_of_xrgb(picture));
  }
  CHECK(without_repeats(log.finish()) == wanted);
}

LVDS_TEST(a_cropped_buffer_with_its_own_stride_needs_no_copy) {
  const Bench bench;
  const Video large = noise(kWidth + 16, kHeight + 8, 25, 1);
  BufferRef buffer = on_heap(large.frames[0]);
  std::array<gsize, 4> offsets{};  // the vkms of Linux 6.1 would add any other offset twice
  std::array<gint, 4> strides{4 * large.width};
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_BGRx,
                                 kWidth + 10, large.height, 1, offsets.data(), strides.data());
  GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(buffer.get());
  std::tie(crop->x, crop->y, crop->width, crop->height) = std::tuple{5, 3, kWidth, kHeight};
  std::string wanted;
  for (int y = 3; y < 3 + kHeight; ++y)
    wanted += large.frames[0].substr(4 * (y * large.width + 5), 4 * kWidth);

  Player player(bench.video, bench.panel + "sync=false");
  player.show(0, std::move(buffer));
  CHECK_EQ(crc_on_screen(), crc_of_xrgb(wanted));
  CHECK_EQ(player.stat("frames-zero-copy"), 1);
}

LVDS_TEST(a_format_that_the_plane_lacks_goes_through_the_cpu) {
  const Bench bench;
  const Video clip = real_clip(25);
  // The clip's top left corner, as NV12 of the panel's size.
  Video video{"NV12", kWidth, kHeight, 25};
  for (const std::string& frame : clip.frames) {
    std::string& corner = video.frames.emplace_back();
    for (int y = 0; y < kHeight * 3 / 2; ++y)
      corner += frame.substr((300 + y) * 1280 + 600, kWidth);
  }
  video.frames = without_repeats(video.frames);
  const auto wanted = captured(video, bench.panel + "payload=rgb");
  Player player(video, bench.panel + "sync=false");
  player.set_caps("video/x-raw(memory:DMABuf)" + video.caps().substr(11));
  for (size_t i = 0; i < wanted.size(); ++i) {
    player.show(i, on_heap(video.frames[i]));
    CHECK_EQ(crc_on_screen(), crc_of_xrgb(wanted[i]));
  }
  CHECK_EQ(player.stat("frames-zero-copy"), 0);
}

LVDS_TEST(a_drain_gives_the_buffer_back_and_the_picture_stays) {
  const Bench bench;
  Player player(bench.video, bench.panel + "sync=false");
  bool freed = false;
  BufferRef buffer = on_heap(bench.video.frames[0]);
  gst_mini_object_weak_ref(
      GST_MINI_OBJECT_CAST(gst_buffer_peek_memory(buffer.get(), 0)),
      [](gpointer flag, GstMiniObject*) { *static_cast<bool*>(flag) = true; }, &freed);
  player.show(0, std::move(buffer));
  CHECK_EQ(player.stat("frames-zero-copy"), 1);
  CrcLog log;
  CHECK(!freed);
  const MiniRef<GstQuery> drain(gst_query_new_drain());
  gst_pad_query(static_cast<GstPad*>(player.element("sink")->sinkpads->data), drain.get());
  CHECK(freed);
  sleep_ms(200);
  CHECK(without_repeats(log.finish()) == std::vector{crc_of_xrgb(bench.video.frames[0])});
}

LVDS_TEST(a_buffer_of_the_shared_descriptor_keeps_its_handle) {
  const Bench bench{.console = Console(true)};
  const int card = bench.console.fd();
  drm_mode_create_dumb dumb{.height = kHeight, .width = kWidth, .bpp = 32};
  int fd = -1;
  CHECK_EQ(drmIoctl(card, DRM_IOCTL_MODE_CREATE_DUMB, &dumb), 0);
  CHECK_EQ(drmPrimeHandleToFD(card, dumb.handle, DRM_RDWR, &fd), 0);
  Player player(bench.video, cat(bench.panel, "sync=false fd=", card));
  player.show(0, fill_dmabuf(fd, bench.video.frames[0]));
  CHECK_EQ(crc_on_screen(), crc_of_xrgb(bench.video.frames[0]));
  CHECK_EQ(player.stat("frames-zero-copy"), 1);
  player.stop();
  CHECK_EQ(drmCloseBufferHandle(card, dumb.handle), 0);
}

}  // namespace
}  // namespace lvds::test
