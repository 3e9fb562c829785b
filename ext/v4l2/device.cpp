// SPDX-License-Identifier: LGPL-2.1-or-later
// The V4L2 output back end: streaming I/O on the driver's own buffers, single- or multi-planar.
#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>

#include <algorithm>
#include <deque>

#include "ext/device.h"
#include "ext/fd.h"
#include "ext/log.h"

namespace lvds::ext {
namespace {

using namespace std::chrono_literals;

constexpr auto kDead = 3s;
// Some drivers take the next buffer in the interrupt that gives the last one back, so one more must
// be waiting by then.
constexpr size_t kQueued = 3;
constexpr uint32_t kArgb2101010 =
    v4l2_fourcc('A', 'R', '3', '0');  // newer than Debian 12's headers

Timing timing_of(const v4l2_bt_timings& bt) {
  const auto n = [](uint32_t value) { return static_cast<int>(value); };
  return {static_cast<int64_t>(bt.pixelclock),
          n(bt.width),
          n(bt.hfrontporch),
          n(bt.hsync),
          n(bt.hbackporch),
          n(bt.height),
          n(bt.vfrontporch),
          n(bt.vsync),
          n(bt.vbackporch),
          (bt.polarities & V4L2_DV_HSYNC_POS_POL) != 0,
          (bt.polarities & V4L2_DV_VSYNC_POS_POL) != 0};
}

v4l2_dv_timings dv_timings_of(const Timing& timing) {
  v4l2_dv_timings dv{};
  dv.type = V4L2_DV_BT_656_1120;
  dv.bt.pixelclock = timing.clock_hz;
  dv.bt.width = timing.width;
  dv.bt.hfrontporch = timing.h_front;
  dv.bt.hsync = timing.h_sync;
  dv.bt.hbackporch = timing.h_back;
  dv.bt.height = timing.height;
  dv.bt.vfrontporch = timing.v_front;
  dv.bt.vsync = timing.v_sync;
  dv.bt.vbackporch = timing.v_back;
  dv.bt.polarities = (timing.hsync_high ? V4L2_DV_HSYNC_POS_POL : 0) |
                     (timing.vsync_high ? V4L2_DV_VSYNC_POS_POL : 0);
  return dv;
}

struct Buffer : Surface {
  uint32_t index = 0;
  std::optional<Mapping> memory;
};

class V4l2 : public Device {
 public:
  explicit V4l2(const std::string& path) : fd_(Fd::open(path, O_RDWR | O_NONBLOCK)) {
    v4l2_capability capability{};
    if (!fd_.control(VIDIOC_QUERYCAP, &capability)) throw system_error("query " + path);
    const uint32_t can = (capability.capabilities & V4L2_CAP_DEVICE_CAPS) != 0
                             ? capability.device_caps
                             : capability.capabilities;
    planar_ = (can & V4L2_CAP_VIDEO_OUTPUT_MPLANE) != 0;
    if ((!planar_ && (can & V4L2_CAP_VIDEO_OUTPUT) == 0) || (can & V4L2_CAP_STREAMING) == 0) {
      throw Error(EINVAL, path +
                              " is not a streaming video output. Give the driver's output node; "
                              "`lvds-panel probe` lists them.");
    }
    fd_.lock(path);
    type_ = planar_ ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE : V4L2_BUF_TYPE_VIDEO_OUTPUT;
    traits_.name = path;
    traits_.kind = DeviceKind::V4l2;
    traits_.clocking = Clocking::Device;
    traits_.returns_at_start = traits_.timing_is_final = true;
    traits_.queue_depth = kQueued;
    traits_.lag = kQueued - 2;
    traits_.surfaces = kQueued + 3;  // RSDS takes one more, to have an even number
  }

  ~V4l2() override {
    stream_off();
    v4l2_requestbuffers none{.count = 0, .type = type_, .memory = V4L2_MEMORY_MMAP};
    fd_.control(VIDIOC_REQBUFS, &none);
    if (earlier_) fd_.control(VIDIOC_S_DV_TIMINGS, &*earlier_);
  }
  V4l2(const V4l2&) = delete;
  V4l2& operator=(const V4l2&) = delete;

  Native native() override {
    if (v4l2_dv_timings dv{}; fd_.control(VIDIOC_G_DV_TIMINGS, &dv)) {
      Native native{{timing_of(dv.bt)}};
      for (v4l2_enum_dv_timings entry{}; fd_.control(VIDIOC_ENUM_DV_TIMINGS, &entry);
           ++entry.index) {
        if (entry.timings.bt.interlaced == 0) native.presets.push_back(timing_of(entry.timings.bt));
      }
      return native;
    }
    v4l2_format format{.type = type_};
    if (!fd_.control(VIDIOC_G_FMT, &format))
      throw system_error("read the format of " + traits_.name);
    // The size is in the same place in both kinds of format.
    Timing timing{.width = static_cast<int>(format.fmt.pix.width),
                  .height = static_cast<int>(format.fmt.pix.height)};
    timing.clock_hz = static_cast<int64_t>(stated_rate() * timing.width * timing.height);
    return {{timing}};
  }

  std::optional<PixelFormat> choose_format(const FormatRequest& request) override {
    std::vector<uint32_t> offered;
    for (v4l2_fmtdesc entry{.type = type_}; fd_.control(VIDIOC_ENUM_FMT, &entry); ++entry.index) {
      offered.push_back(entry.pixelformat);
    }
    PixelFormat deep = kXrgb2101010;
    deep.opaque = 0xC0000000;
    std::vector<std::pair<uint32_t, PixelFormat>> wanted{{V4L2_PIX_FMT_XBGR32, kXrgb8888},
                                                         {V4L2_PIX_FMT_ABGR32, kArgb8888},
                                                         {V4L2_PIX_FMT_BGR32, kArgb8888}};
    wanted.insert(request.lanes || request.bits <= 8 ? wanted.end() : wanted.begin(),
                  {kArgb2101010, deep});
    if (!request.lanes) wanted.emplace_back(V4L2_PIX_FMT_RGB565, kRgb565);
    for (const auto& [fourcc, format] : wanted) {
      if (std::find(offered.begin(), offered.end(), fourcc) == offered.end()) continue;
      fourcc_ = fourcc;
      pixel_bytes_ = format.bytes;
      return request.lanes ? std::nullopt : std::optional(format);
    }
    throw Error(EINVAL,
                traits_.name +
                    " has no format that can carry the pixels. Its driver must offer "
                    "XR24, AR24 or AR30, or RGBP for payload=rgb. Linux's own Xilinx "
                    "driver offers none of them; use that FPGA through a stream device or KMS.");
  }

  bool try_timing(const Timing& timing) override {
    v4l2_dv_timings before{};
    if (!fd_.control(VIDIOC_G_DV_TIMINGS, &before)) return stated_rate() == 0;
    v4l2_dv_timings wanted = dv_timings_of(timing);
    if (!fd_.control(VIDIOC_S_DV_TIMINGS, &wanted)) return false;
    if (!earlier_) earlier_ = before;
    Timing taken = timing_of(wanted.bt);
    taken.syncs_low = timing.syncs_low;
    LVDS_LOG(V4l2, Info, "asked for ", text_of(timing), ", and got ", text_of(taken));
    return taken == timing;
  }

  void use_own_timing(const Timing& timing) override {
    if (native().timings[0] == timing || try_timing(timing)) return;
    throw Error(EINVAL, traits_.name +
                            " refuses a timing that it lists. Stop any other program that has "
                            "its buffers, and check dmesg.");
  }

  std::unique_ptr<Surface> make_surface(size_t row_bytes, int rows) override {
    if (made_ == 0) allocate(static_cast<uint32_t>(row_bytes / pixel_bytes_), rows);
    v4l2_plane plane{};
    v4l2_buffer entry = describe(made_++, plane);
    if (!fd_.control(VIDIOC_QUERYBUF, &entry))
      throw system_error("find a buffer of " + traits_.name);
    const size_t length = planar_ ? plane.length : entry.length;
    if (stride_ < row_bytes || length < stride_ * rows) {
      throw Error(EINVAL, traits_.name +
                              " gives buffers that are smaller than its format. Check its driver.");
    }
    auto buffer = std::make_unique<Buffer>();
    buffer->index = entry.index;
    buffer->data =
        buffer->memory
            .emplace(fd_, length, planar_ ? plane.m.mem_offset : entry.m.offset, traits_.name)
            .data();
    buffer->stride = stride_;
    buffer->rows = rows;
    return buffer;
  }

  void present(const std::shared_ptr<Surface>& surface, const Timing& /*timing*/) override {
    v4l2_plane plane{};
    v4l2_buffer entry = describe(static_cast<const Buffer&>(*surface).index, plane);
    entry.bytesused = plane.bytesused = image_bytes_;
    entry.field = V4L2_FIELD_NONE;
    if (!fd_.control(VIDIOC_QBUF, &entry)) throw system_error("queue a buffer on " + traits_.name);
    LVDS_LOG(V4l2, Trace, "queued buffer ", entry.index);
    queued_.push_back(surface);
    if (!std::exchange(streaming_, true) && !fd_.control(VIDIOC_STREAMON, &type_)) {
      throw system_error("start " + traits_.name);
    }
    const auto deadline = std::chrono::steady_clock::now() + kDead;
    while (queued_.size() >= kQueued) {
      if (entry = describe(0, plane); fd_.control(VIDIOC_DQBUF, &entry)) {
        queued_.pop_front();
      } else if (errno != EAGAIN) {
        throw system_error("get a buffer back from " + traits_.name);
      } else if (std::chrono::steady_clock::now() > deadline) {
        throw Error(ETIMEDOUT,
                    traits_.name + " has stopped taking buffers. Check the device and dmesg.");
      } else if (!fd_.wait(POLLOUT, 100ms) && giving_up_) {
        return;
      }
    }
  }

  void stop_link() override { stream_off(); }
  [[nodiscard]] LinkHold hold() const override { return {DeviceKind::V4l2, fd_.get(), type_}; }

 private:
  void stream_off() {
    if (std::exchange(streaming_, false)) {
      const bool done = fd_.control(VIDIOC_STREAMOFF, &type_);
      LVDS_LOG(V4l2, Info, "stopping the stream: ", done ? "done" : failure_of("VIDIOC_STREAMOFF"));
    }
    queued_.clear();
  }

  // Pictures a second, from a driver that has no DV timings; 0 if it does not say.
  [[nodiscard]] double stated_rate() const {
    v4l2_streamparm parameters{.type = type_};
    v4l2_fract period{};
    if (fd_.control(VIDIOC_G_PARM, &parameters)) period = parameters.parm.output.timeperframe;
    if (v4l2_std_id standard = 0; period.numerator == 0 && fd_.control(VIDIOC_G_STD, &standard)) {
      period = (standard & V4L2_STD_525_60) != 0 ? v4l2_fract{1001, 30000} : v4l2_fract{1, 25};
    }
    return period.numerator == 0 ? 0 : static_cast<double>(period.denominator) / period.numerator;
  }

  v4l2_buffer describe(uint32_t index, v4l2_plane& plane) const {
    v4l2_buffer entry{.index = index, .type = type_, .memory = V4L2_MEMORY_MMAP};
    if (planar_) {
      entry.m.planes = &plane;
      entry.length = 1;
    }
    return entry;
  }

  void allocate(uint32_t width, uint32_t height) {
    v4l2_format format{.type = type_};
    // These four are in the same place in both kinds of format.
    format.fmt.pix.width = width;
    format.fmt.pix.height = height;
    format.fmt.pix.pixelformat = fourcc_;
    format.fmt.pix.field = V4L2_FIELD_NONE;
    if (!fd_.control(VIDIOC_S_FMT, &format))
      throw system_error("set the format of " + traits_.name);
    if (format.fmt.pix.width != width || format.fmt.pix.height != height ||
        format.fmt.pix.pixelformat != fourcc_) {
      throw Error(EINVAL,
                  traits_.name + " offers " + std::to_string(format.fmt.pix.width) + "x" +
                      std::to_string(format.fmt.pix.height) + " pixels, and a refresh has " +
                      std::to_string(width) + "x" + std::to_string(height) +
                      ". If the driver makes the blanking, set framing=active; else check panel. "
                      "A lane word at bit-depth=10 takes two pixels.");
    }
    stride_ = planar_ ? format.fmt.pix_mp.plane_fmt[0].bytesperline : format.fmt.pix.bytesperline;
    image_bytes_ = planar_ ? format.fmt.pix_mp.plane_fmt[0].sizeimage : format.fmt.pix.sizeimage;
    v4l2_requestbuffers request{.count = static_cast<uint32_t>(traits_.surfaces),
                                .type = type_,
                                .memory = V4L2_MEMORY_MMAP};
    if (!fd_.control(VIDIOC_REQBUFS, &request))
      throw system_error("allocate buffers on " + traits_.name);
    LVDS_LOG(V4l2, Info, traits_.name, ": ", request.count, " buffers of ", width, "x", height,
             " with a stride of ", stride_, planar_ ? ", multi-planar" : "");
    if (request.count < traits_.surfaces) {
      throw Error(ENOMEM,
                  traits_.name + " has memory for too few buffers. Give its driver more (cma=).");
    }
  }

  Fd fd_;
  bool planar_ = false;
  uint32_t type_ = 0;
  uint32_t fourcc_ = 0;
  size_t pixel_bytes_ = 4;
  size_t stride_ = 0;
  uint32_t image_bytes_ = 0;
  uint32_t made_ = 0;
  std::optional<v4l2_dv_timings> earlier_;
  bool streaming_ = false;
  std::deque<std::shared_ptr<Surface>> queued_;
};

}  // namespace

std::unique_ptr<Device> open_v4l2(const std::string& path) { return std::make_unique<V4l2>(path); }

}  // namespace lvds::ext
