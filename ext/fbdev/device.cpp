// SPDX-License-Identifier: LGPL-2.1-or-later
// The framebuffer back end: draws into pages of the driver's memory, and pans between them.
#include <fcntl.h>
#include <linux/fb.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <mutex>

#include "ext/device.h"
#include "ext/fd.h"
#include "ext/log.h"

namespace lvds::ext {
namespace {

constexpr uint32_t kPages = 3;
// A pan that takes this long has slept until the vertical blank.
constexpr std::chrono::milliseconds kSlept{1};

Timing timing_of(const fb_var_screeninfo& screen) {
  const auto n = [](uint32_t value) { return static_cast<int>(value); };
  return {screen.pixclock == 0 ? 0 : std::llround(1e12 / screen.pixclock),
          n(screen.xres),
          n(screen.right_margin),
          n(screen.hsync_len),
          n(screen.left_margin),
          n(screen.yres),
          n(screen.lower_margin),
          n(screen.vsync_len),
          n(screen.upper_margin),
          (screen.sync & FB_SYNC_HOR_HIGH_ACT) != 0,
          (screen.sync & FB_SYNC_VERT_HIGH_ACT) != 0};
}

fb_var_screeninfo with_timing(fb_var_screeninfo screen, const Timing& timing) {
  screen.pixclock =
      static_cast<uint32_t>(std::llround(1e12 / static_cast<double>(timing.clock_hz)));
  screen.right_margin = timing.h_front;
  screen.hsync_len = timing.h_sync;
  screen.left_margin = timing.h_back;
  screen.lower_margin = timing.v_front;
  screen.vsync_len = timing.v_sync;
  screen.upper_margin = timing.v_back;
  // The other bits are the driver's own, such as the edge of the clock.
  screen.sync &= ~(FB_SYNC_HOR_HIGH_ACT | FB_SYNC_VERT_HIGH_ACT);
  screen.sync |= (timing.hsync_high ? FB_SYNC_HOR_HIGH_ACT : 0) |
                 (timing.vsync_high ? FB_SYNC_VERT_HIGH_ACT : 0);
  return screen;
}

struct Page : Surface {
  uint32_t first_row = 0;
};

class Fbdev : public Device {
 public:
  explicit Fbdev(const std::string& path) : fd_(Fd::open(path, O_RDWR)) {
    fd_.lock(path);
    traits_.name = path;
    traits_.kind = DeviceKind::Fbdev;
    traits_.prefers_rgb = true;
    traits_.takes_raster = false;
    read_screen();
    earlier_ = screen_;
    traits_.returns_at_start = wait_for_vsync();
    if (!traits_.returns_at_start && errno == EBUSY) {
      throw Error(EBUSY, path +
                             " is not on show: another process is the DRM master of its card. "
                             "Stop the compositor or the other sink.");
    }
    traits_.clocking = traits_.returns_at_start ? Clocking::Device : Clocking::Timer;
  }

  ~Fbdev() override {
    memory_.reset();
    // Setting a mode starts the link on many drivers, and after stop_link() the panel has no power.
    if (!changed_ || stopped_) return;
    change_layout(earlier_);
    fd_.control(FBIOPAN_DISPLAY, &earlier_);
  }
  Fbdev(const Fbdev&) = delete;
  Fbdev& operator=(const Fbdev&) = delete;

  Native native() override {
    const std::lock_guard lock(mutex_);
    return {{timing_of(screen_)},
            static_cast<double>(static_cast<int32_t>(screen_.width)),
            static_cast<double>(static_cast<int32_t>(screen_.height))};
  }

  std::optional<PixelFormat> choose_format(const FormatRequest& request) override {
    set_size(request.width, request.height);
    const auto field = [](const fb_bitfield& bits) {
      return Field{static_cast<int>(bits.offset), static_cast<int>(bits.length)};
    };
    const PixelFormat format{screen_.bits_per_pixel / 8,
                             {field(screen_.red), field(screen_.green), field(screen_.blue)},
                             ((uint64_t{1} << screen_.transp.length) - 1) << screen_.transp.offset};
    if (format.bytes < 2 || format.bytes > 4 || screen_.grayscale != 0 ||
        fixed_.type != FB_TYPE_PACKED_PIXELS) {
      throw Error(
          EINVAL,
          traits_.name + " has no RGB pixels of 16, 24 or 32 bits. Set them with fbset -depth 32.");
    }
    const int room = format.rgb[0].bits + format.rgb[1].bits + format.rgb[2].bits;
    if (request.lanes && (format.bytes != 4 || room < request.bits)) {
      throw Error(EINVAL, traits_.name + " has " + std::to_string(room) +
                              " bits a pixel, and a lane word needs " +
                              std::to_string(request.bits) +
                              ". Use payload=rgb, or a lower bit-depth.");
    }
    if (uint64_t{fixed_.line_length} * screen_.yres > fixed_.smem_len ||
        fixed_.line_length < screen_.xres * format.bytes) {
      throw Error(EINVAL,
                  traits_.name + " has less memory than one picture needs. Give its driver more.");
    }
    // The mapping starts at the page that holds the first pixel.
    start_ = fixed_.smem_start % static_cast<size_t>(getpagesize());
    memory_.emplace(fd_, start_ + fixed_.smem_len, 0, traits_.name);
    const uint32_t rows = std::min(screen_.yres_virtual, fixed_.smem_len / fixed_.line_length);
    const bool pans = fixed_.ypanstep != 0 && screen_.yres % fixed_.ypanstep == 0;
    pages_ = pans ? std::min(kPages, rows / screen_.yres) : 1;
    stride_ = fixed_.line_length;
    LVDS_LOG(Fbdev, Info, traits_.name, ": ", text_of(timing_of(screen_)), ", ",
             screen_.bits_per_pixel, " bits a pixel, a stride of ", stride_, ", ", pages_,
             " pages, timed by ", traits_.returns_at_start ? "FBIO_WAITFORVSYNC" : "a timer");
    return request.lanes ? std::nullopt : std::optional(format);
  }

  bool try_timing(const Timing& timing) override {
    // DRM's emulation has no clock, and takes any timing without effect.
    if (earlier_.pixclock == 0) return false;
    const std::lock_guard lock(mutex_);
    const fb_var_screeninfo wanted = with_timing(screen_, timing);
    fb_var_screeninfo answer = wanted;
    return activate(answer, FB_ACTIVATE_TEST) && timing_of(answer) == timing_of(wanted);
  }

  // With too few pages for a ring, pictures are drawn in memory and copied when they are due.
  std::unique_ptr<Surface> make_surface(size_t row_bytes, int rows) override {
    if (pages_ < kPages) return Device::make_surface(row_bytes, rows);
    auto page = std::make_unique<Page>();
    page->first_row = ++made_ % kPages * rows;  // the page on show is drawn over last
    page->data = row(page->first_row);
    page->stride = stride_;
    page->rows = rows;
    return page;
  }

  void present(const std::shared_ptr<Surface>& surface, const Timing& timing) override {
    if (timing != timing_) set_timing(timing);
    bool in_blank = false;
    if (surface != shown_) {
      const auto* page = dynamic_cast<const Page*>(surface.get());
      in_blank = pan(page != nullptr ? page->first_row : copy_to_page(*surface));
    }
    if (stopped_ || !shown_) blank(FB_BLANK_UNBLANK);
    stopped_ = false;
    // A second wait after a pan that waits would halve the rate.
    if (!in_blank && traits_.returns_at_start) in_blank = wait_for_vsync();
    leaving_ = in_blank ? nullptr : shown_;
    shown_ = surface;
  }

  void stop_link() override {
    blank(FB_BLANK_POWERDOWN);
    stopped_ = true;
  }

  void hand_back(bool /*link_on*/) override {
    if (std::exchange(stopped_, false)) blank(FB_BLANK_UNBLANK);
  }

  [[nodiscard]] LinkHold hold() const override { return {DeviceKind::Fbdev, fd_.get()}; }

  bool needs_mode_set(const Surface& /*surface*/, const Timing& timing) override {
    return shown_ && timing != timing_ && try_timing(timing);
  }

 private:
  [[nodiscard]] uint8_t* row(size_t y) const {
    return memory_ ? memory_->data() + start_ + y * stride_ : nullptr;
  }

  // Many drivers cannot blank, and their link simply runs.
  void blank(int level) const {
    const bool done = ioctl(fd_.get(), FBIOBLANK, level) == 0;
    LVDS_LOG(Fbdev, Info, level == FB_BLANK_UNBLANK ? "starting" : "stopping",
             " the link: ", done ? "done" : failure_of("FBIOBLANK"));
  }

  bool wait_for_vsync() {
    uint32_t crtc = 0;
    return fd_.control(FBIO_WAITFORVSYNC, &crtc);
  }

  bool activate(fb_var_screeninfo& screen, uint32_t how) {
    screen.activate = how;
    const bool taken = fd_.control(FBIOPUT_VSCREENINFO, &screen);
    if (!taken)
      LVDS_LOG(Fbdev, Debug, failure_of("FBIOPUT_VSCREENINFO"), ", for ",
               text_of(timing_of(screen)));
    changed_ = changed_ || (taken && how == FB_ACTIVATE_NOW);
    return taken;
  }

  // DRM's emulation pans by differences, and loses its place if an offset comes with a new mode.
  void change_layout(fb_var_screeninfo wanted) {
    wanted.xoffset = wanted.yoffset = screen_.xoffset = screen_.yoffset = 0;
    fd_.control(FBIOPAN_DISPLAY, &screen_);
    activate(wanted, FB_ACTIVATE_NOW);
  }

  void read_screen() {
    if (!fd_.control(FBIOGET_VSCREENINFO, &screen_) || !fd_.control(FBIOGET_FSCREENINFO, &fixed_)) {
      throw system_error("read the mode of " + traits_.name);
    }
  }

  void set_size(uint32_t width, uint32_t height) {
    for (const uint32_t pages : {kPages, 2U, 1U}) {
      if (screen_.xres == width && screen_.yres == height && screen_.yres_virtual >= pages * height)
        break;
      fb_var_screeninfo wanted = screen_;
      if (screen_.xres != width) wanted.xres_virtual = width;
      wanted.xres = width;
      wanted.yres = height;
      wanted.yres_virtual = pages * height;
      change_layout(wanted);
      read_screen();
    }
    if (screen_.xres == width && screen_.yres == height) return;
    throw Error(EINVAL, traits_.name + " stays at " + std::to_string(screen_.xres) + "x" +
                            std::to_string(screen_.yres) + ", and the panel is " +
                            std::to_string(width) + "x" + std::to_string(height) +
                            ". Use panel=auto, or the device of this panel.");
  }

  void set_timing(const Timing& timing) {
    timing_ = timing;
    if (!try_timing(timing)) return;
    const std::lock_guard lock(mutex_);
    fb_var_screeninfo wanted = with_timing(screen_, timing);
    if (timing_of(wanted) == timing_of(screen_)) return;
    if (!activate(wanted, FB_ACTIVATE_NOW)) throw system_error("set the mode of " + traits_.name);
    screen_ = wanted;
  }

  uint32_t copy_to_page(const Surface& surface) {
    const uint32_t first_row = ++made_ % pages_ * surface.rows;
    for (int y = 0; y < surface.rows; ++y) {
      std::memcpy(row(first_row + y), surface.data + y * surface.stride, surface.stride);
    }
    return first_row;
  }

  // Returns whether the driver waited for the vertical blank, as some do and none says.
  bool pan(uint32_t first_row) {
    const std::lock_guard lock(mutex_);
    if (screen_.yoffset == first_row && screen_.xoffset == 0) return false;
    screen_.xoffset = 0;
    screen_.yoffset = first_row;
    changed_ = true;
    const auto start = std::chrono::steady_clock::now();
    if (!fd_.control(FBIOPAN_DISPLAY, &screen_))
      throw system_error("pan " + traits_.name, "Check that no other program uses the display.");
    return std::chrono::steady_clock::now() - start > kSlept;
  }

  Fd fd_;
  fb_var_screeninfo earlier_{};
  fb_fix_screeninfo fixed_{};
  std::optional<Mapping> memory_;
  size_t start_ = 0;
  size_t stride_ = 0;
  uint32_t pages_ = 1;
  uint32_t made_ = 0;
  Timing timing_;
  std::shared_ptr<Surface> shown_;
  std::shared_ptr<Surface> leaving_;  // the hardware may read it until its next vertical blank
  bool stopped_ = false;

  std::mutex mutex_;  // guards the members below once playing; a leaf lock
  fb_var_screeninfo screen_{};
  bool changed_ = false;
};

}  // namespace

std::unique_ptr<Device> open_fbdev(const std::string& path) {
  return std::make_unique<Fbdev>(path);
}

}  // namespace lvds::ext
