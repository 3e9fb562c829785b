// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/guests/virtual/vivid.h"

#include <fcntl.h>

namespace lvds::test {
namespace {

// vivid's own controls, which are in no header.
constexpr uint32_t kOsdTextMode = 0xF0F000 + 1;
constexpr uint32_t kLoopVideo = 0xF0F000 + 37;
constexpr uint32_t kQueueError = 0xF0F000 + 70;
constexpr int kNoText = 2;

void set_control(const char* node, uint32_t id, int value) {
  v4l2_control control{id, value};
  CHECK(ext::Fd::open(node, O_RDWR).control(VIDIOC_S_CTRL, &control));
}

}  // namespace

v4l2_bt_timings timings_of(const char* node) {
  v4l2_dv_timings timings{};
  CHECK(ext::Fd::open(node, O_RDWR).control(VIDIOC_G_DV_TIMINGS, &timings));
  return timings.bt;
}

void set_timings(const char* node, const v4l2_bt_timings& timings) {
  v4l2_dv_timings wanted{.type = V4L2_DV_BT_656_1120, .bt = timings};
  CHECK(ext::Fd::open(node, O_RDWR).control(VIDIOC_S_DV_TIMINGS, &wanted));
}

void set_size(const Vivid& vivid, uint32_t width, uint32_t height) {
  const ext::Fd output = ext::Fd::open(vivid.output, O_RDWR);
  for (v4l2_enum_dv_timings entry{}; output.control(VIDIOC_ENUM_DV_TIMINGS, &entry);
       ++entry.index) {
    const v4l2_bt_timings* bt = &entry.timings.bt;
    const double pixels = V4L2_DV_BT_FRAME_WIDTH(bt) * V4L2_DV_BT_FRAME_HEIGHT(bt);
    if (bt->width == width && bt->height == height &&
        std::lround(static_cast<double>(bt->pixelclock) / pixels) == 60)
      return set_timings(vivid.output, *bt);
  }
  fail_at(__FILE__, __LINE__, "vivid lists no such timing");
}

void break_queue(const Vivid& vivid) { set_control(vivid.output, kQueueError, 1); }

std::string looped_back(const Vivid& vivid) {
  const v4l2_bt_timings timings = timings_of(vivid.output);
  set_timings(vivid.input, timings);
  set_control(vivid.input, kOsdTextMode, kNoText);
  set_control(vivid.input, kLoopVideo, 1);

  const ext::Fd input = ext::Fd::open(vivid.input, O_RDWR);
  uint32_t type = vivid.planar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE;
  v4l2_format format{.type = type};
  format.fmt.pix = {timings.width, timings.height, V4L2_PIX_FMT_XBGR32, V4L2_FIELD_NONE};
  v4l2_requestbuffers request{.count = 2, .type = type, .memory = V4L2_MEMORY_MMAP};
  CHECK(input.control(VIDIOC_S_FMT, &format) && input.control(VIDIOC_REQBUFS, &request));
  v4l2_plane plane{};
  v4l2_buffer buffer{
      .type = type, .memory = V4L2_MEMORY_MMAP, .m = {.planes = &plane}, .length = 1};
  for (uint32_t i = 0; i < request.count; ++i) {
    buffer.index = i;
    CHECK(input.control(VIDIOC_QBUF, &buffer));
  }
  CHECK(input.control(VIDIOC_STREAMON, &type) && input.control(VIDIOC_DQBUF, &buffer));
  const size_t size = size_t{4} * timings.width * timings.height;
  const ext::Mapping memory(input, size, vivid.planar ? plane.m.mem_offset : buffer.m.offset,
                            vivid.input);
  return {reinterpret_cast<const char*>(memory.data()), size};
}

}  // namespace lvds::test
