// The KMS back end: one atomic commit for each refresh, and the earlier state back at the end.
#include <drm_fourcc.h>
#include <poll.h>

#include <algorithm>
#include <mutex>

#include "ext/kms/route.h"

namespace lvds::ext {
namespace {

using namespace kms;
using namespace std::chrono_literals;

constexpr auto kDead = 3s;
constexpr std::array kPlaneState{"FB_ID",  "CRTC_ID", "SRC_X",          "SRC_Y",
                                 "SRC_W",  "SRC_H",   "CRTC_X",         "CRTC_Y",
                                 "CRTC_W", "CRTC_H",  "COLOR_ENCODING", "COLOR_RANGE"};

class Kms : public Device {
 public:
  explicit Kms(const DeviceChoice& choice) : route_(find_route(choice)), card_(*route_.card) {
    traits_.name = card_.path;
    traits_.pace = Pace::Device;
    traits_.prefers_rgb = traits_.clock_moves = traits_.returns_at_start = true;
    traits_.takes_raster = false;
    traits_.surfaces = 4;
    const Ptr<drmModeCrtc> crtc(drmModeGetCrtc(card_.fd.get(), route_.crtc.id), drmModeFreeCrtc);
    if (crtc && crtc->mode_valid != 0) earlier_mode_.emplace(card_, crtc->mode);
  }

  ~Kms() override {
    if (changed_) restore();
  }
  Kms(const Kms&) = delete;
  Kms& operator=(const Kms&) = delete;

  Native native() override {
    Native native{{}, route_.width_mm, route_.height_mm};
    for (const drmModeModeInfo& mode : route_.modes) native.timings.push_back(timing_of(mode));
    return native;
  }

  std::optional<PixelFormat> choose_format(const FormatRequest& request) override {
    using Choice = std::pair<uint32_t, PixelFormat>;
    const Choice deep{DRM_FORMAT_XRGB2101010, kXrgb2101010};
    const Choice plain{DRM_FORMAT_XRGB8888, kXrgb8888};
    const Choice narrow{DRM_FORMAT_RGB565, kRgb565};
    const Choice wide{DRM_FORMAT_XRGB16161616, kXrgb16161616};
    std::vector<Choice> wanted =
        request.bits > 8 ? std::vector{deep, plain, narrow} : std::vector{plain, deep, narrow};
    if (request.lanes)
      wanted = request.bits <= 24 ? std::vector{deep, plain} : std::vector{deep, wide};
    if (request.lanes && request.bits > 30) wanted.clear();
    for (const auto& [fourcc, format] : wanted) {
      if (!takes(fourcc)) continue;
      fourcc_ = fourcc;
      pixel_bytes_ = format.bytes;
      return request.lanes && format.bytes == 4 ? std::nullopt : std::optional(format);
    }
    throw Error(EINVAL, request.lanes
                            ? card_.path + " has no framebuffer format for lane words of " +
                                  std::to_string(request.bits) +
                                  " bits; at most 30 fit. Lower bit-depth, or use payload=rgb."
                            : card_.path +
                                  " takes none of XRGB2101010, XRGB8888 and RGB565 on this plane. "
                                  "Try another plane-id.");
  }

  bool try_timing(const Timing& timing) override {
    const Framebuffer probe(route_.card, timing.width, timing.height, fourcc_, pixel_bytes_);
    return passes_test(probe, timing, DRM_MODE_ATOMIC_ALLOW_MODESET);
  }

  void use_own_timing(const Timing& timing) override {
    if (try_timing(timing)) return;
    throw Error(EINVAL, card_.path + " refuses its own mode of " + std::to_string(timing.width) +
                            "x" + std::to_string(timing.height) +
                            " with this plane. Try another plane-id; with a shared fd, make the "
                            "application's planes fit that size.");
  }

  std::unique_ptr<Surface> make_surface(size_t row_bytes, int rows) override {
    return std::make_unique<Framebuffer>(route_.card, static_cast<int>(row_bytes / pixel_bytes_),
                                         rows, fourcc_, pixel_bytes_);
  }

  std::unique_ptr<Surface> import(const DmaFrame& frame, const Timing& timing) override {
    if (!takes(frame.fourcc) || !route_.own) return nullptr;
    // Not on a shared descriptor, where closing the handle would close the application's too.
    auto buffer = std::make_unique<Framebuffer>(route_.own, frame);
    for (const auto& [name, wanted] :
         {std::pair{"COLOR_ENCODING", frame.encoding}, {"COLOR_RANGE", frame.range}}) {
      if (wanted.empty()) continue;
      // A plane that cannot be told the video's matrix would guess, and show wrong colours.
      const auto value = route_.plane.choice(name, wanted);
      if (!value) return nullptr;
      buffer->plane_settings[name] = *value;
    }
    // Some drivers change the format only with a mode set, which would blank a running link.
    const uint32_t flags = timing == running() ? 0 : DRM_MODE_ATOMIC_ALLOW_MODESET;
    if (buffer->id() == 0 || !passes_test(*buffer, timing, flags)) return nullptr;
    return buffer;
  }

  void present(const std::shared_ptr<Surface>& surface, const Timing& timing) override {
    Request request;
    show(request, static_cast<const Framebuffer&>(*surface), timing);
    changed_ = true;
    if (timing != running()) {
      const ModeBlob blob(card_, mode_for(timing));
      enable(request, blob.id(), true);
      hide_leftovers(request, timing);
      if (!request.commit(card_, DRM_MODE_ATOMIC_ALLOW_MODESET))
        throw system_error("set a mode on " + card_.path, cure());
      set_running(timing);
      stopped_ = false;
      active_ = surface;
      return;
    }
    // A fence, not an event: on a shared descriptor the events are the application's.
    int32_t fence = -1;
    request.set(route_.crtc, "OUT_FENCE_PTR", reinterpret_cast<uintptr_t>(&fence));
    // EBUSY: the application has a commit of its own pending, so this one waits its turn.
    if (!request.commit(card_, DRM_MODE_ATOMIC_NONBLOCK) &&
        (errno != EBUSY || !request.commit(card_, 0))) {
      throw system_error("flip on " + card_.path, cure());
    }
    pending_ = surface;
    if (const Fd flipped(fence); flipped && !flipped.wait(POLLIN, kDead)) {
      throw Error(ETIMEDOUT, card_.path + " does not finish a flip. Check the device and dmesg.");
    }
    active_ = std::move(pending_);
  }

  void stop_link() override {
    Request request;
    request.set(route_.crtc, "ACTIVE", 0);
    if (!request.commit(card_, DRM_MODE_ATOMIC_ALLOW_MODESET))
      throw system_error("stop " + card_.path, cure());
    changed_ = stopped_ = true;
    set_running({});
  }

 private:
  static std::string cure() {
    return errno == EACCES ? "Another process has become the DRM master; stop it." : "";
  }

  [[nodiscard]] Timing running() const {
    const std::lock_guard lock(mutex_);
    return running_;
  }

  void set_running(const Timing& timing) {
    const std::lock_guard lock(mutex_);
    running_ = timing;
  }

  [[nodiscard]] bool takes(uint32_t fourcc) const {
    return std::find(route_.formats.begin(), route_.formats.end(), fourcc) != route_.formats.end();
  }

  // The connector's own description where it has one, with the flags that only its driver knows.
  [[nodiscard]] drmModeModeInfo mode_for(const Timing& timing) const {
    for (const drmModeModeInfo& mode : route_.modes) {
      if (timing_of(mode) == timing) return mode;
    }
    return mode_of(timing);
  }

  void enable(Request& request, uint32_t mode, bool active) const {
    request.set(route_.connector, "CRTC_ID", mode != 0 ? route_.crtc.id : 0);
    request.set(route_.crtc, "MODE_ID", mode);
    request.set(route_.crtc, "ACTIVE", active ? 1 : 0);
  }

  void show(Request& request, const Framebuffer& buffer, const Timing& timing) const {
    const auto fixed = [](int pixels) { return static_cast<uint64_t>(pixels) << 16; };
    const std::array<uint64_t, 10> values{buffer.id(),
                                          route_.crtc.id,
                                          fixed(buffer.crop_x),
                                          fixed(buffer.crop_y),
                                          fixed(timing.width),
                                          fixed(timing.height),
                                          0,
                                          0,
                                          static_cast<uint64_t>(timing.width),
                                          static_cast<uint64_t>(timing.height)};
    for (size_t i = 0; i < values.size(); ++i) request.set(route_.plane, kPlaneState[i], values[i]);
    for (const auto& [name, value] : buffer.plane_settings) request.set(route_.plane, name, value);
  }

  // A primary plane that fits the mode stays under an overlay, because some drivers need it.
  void hide_leftovers(Request& request, const Timing& timing) const {
    for (const Object& plane : route_.leftovers) {
      const bool stays = plane.value("type") == DRM_PLANE_TYPE_PRIMARY &&
                         plane.value("CRTC_W") == static_cast<uint64_t>(timing.width) &&
                         plane.value("CRTC_H") == static_cast<uint64_t>(timing.height);
      if (stays) continue;
      request.set(plane, "FB_ID", 0);
      request.set(plane, "CRTC_ID", 0);
    }
  }

  [[nodiscard]] bool passes_test(const Framebuffer& buffer, const Timing& timing,
                                 uint32_t flags) const {
    Request request;
    const ModeBlob blob(card_, mode_for(timing));
    enable(request, blob.id(), true);
    show(request, buffer, timing);
    hide_leftovers(request, timing);
    if (request.commit(card_, DRM_MODE_ATOMIC_TEST_ONLY | flags)) return true;
    if (errno == EACCES) throw system_error("test a mode on " + card_.path, cure());
    return false;
  }

  // After stop_link() the panel has no power, so the earlier mode comes back with the link off.
  void restore() const {
    const bool was_on = earlier_mode_ && route_.connector.value("CRTC_ID") == route_.crtc.id;
    Request request;
    enable(request, was_on ? earlier_mode_->id() : 0,
           was_on && !stopped_ && route_.crtc.value("ACTIVE") != 0);
    const auto put_back = [&](const Object& plane) {
      for (const char* name : kPlaneState) request.set(plane, name, plane.value(name));
    };
    put_back(route_.plane);
    std::for_each(route_.leftovers.begin(), route_.leftovers.end(), put_back);
    // It fails only if the earlier framebuffer has gone, and then ours going turns the plane off.
    static_cast<void>(request.commit(card_, DRM_MODE_ATOMIC_ALLOW_MODESET));
  }

  const Route route_;
  const Card& card_;
  std::optional<ModeBlob> earlier_mode_;
  uint32_t fourcc_ = 0;
  size_t pixel_bytes_ = 4;

  mutable std::mutex mutex_;  // guards running_; a leaf lock
  Timing running_;

  bool changed_ = false;
  bool stopped_ = false;
  std::shared_ptr<Surface> pending_;
  std::shared_ptr<Surface> active_;
};

}  // namespace

std::unique_ptr<Device> open_kms(const DeviceChoice& choice) {
  return std::make_unique<Kms>(choice);
}

}  // namespace lvds::ext
