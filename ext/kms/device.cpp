// SPDX-License-Identifier: LGPL-2.1-or-later
// The KMS back end: an atomic commit for each new picture, and the earlier state back at the end.
#include <drm_fourcc.h>
#include <fcntl.h>
#include <poll.h>

#include <algorithm>
#include <utility>

#include "ext/kms/plane_caps.h"
#include "ext/kms/stacker.h"
#include "ext/log.h"
#include "ext/thread.h"

namespace lvds::ext {
namespace {

using namespace kms;

constexpr std::chrono::seconds kDead{3};
// A repeat only waits for the vblank, but now and then a commit shows that the card is still ours.
constexpr int kRepeatsBetweenCommits = 15;

// Runs a commit that must not fail for want of the DRM master, if that is there for the taking.
template <typename Commit>
bool as_master(int card, Commit commit) {
  if (commit()) return true;
  if (errno != EACCES) return false;
  const bool done = drmSetMaster(card) == 0 && commit();
  drmDropMaster(card);
  errno = EACCES;
  return done;
}

// It leaves errno as it was.
bool has_gone(int card) {
  const int earlier = errno;
  uint64_t ignored = 0;
  const bool gone = drmGetCap(card, DRM_CAP_DUMB_BUFFER, &ignored) != 0 && errno == ENODEV;
  errno = earlier;
  return gone;
}

class Kms : public Device {
 public:
  explicit Kms(const DeviceChoice& choice)
      : route_(find_route(choice)),
        card_(*route_.card),
        writer_(route_),
        stacker_(route_, writer_, [this] { return running(); }),
        running_(writer_.earlier_timing()) {
    traits_.name = card_.path;
    traits_.kind = DeviceKind::Kms;
    traits_.clocking = Clocking::Device;
    traits_.prefers_rgb = traits_.returns_at_start = true;
    traits_.takes_raster = false;
    traits_.surfaces = 4;
    traits_.best_bits = 8;  // a 10-bit framebuffer says nothing of the encoder behind it
    traits_.host = route_.host;
    LVDS_LOG(Kms, Info, card_.path, ": driver ", route_.caps.driver, ", taken for ",
             facts_of(route_.caps).name, ", connector ", route_.connector.id, ", CRTC ",
             route_.crtc.id, ", ", route_.caps.planes.size(), " planes, GAMMA_LUT of ",
             route_.caps.gamma_size, ", found ",
             running_ ? "running " + text_of(*running_) : "off");
    if (is_logged(LogTopic::Kms, LogLevel::Debug)) {
      for (const std::string& line : describe(route_.caps)) LVDS_LOG(Kms, Debug, line);
    }
    const Ptr<drmModeFB2> found(drmModeGetFB2(card_.fd.get(), route_.planes[0].value("FB_ID")),
                                drmModeFreeFB2);
    if (!found) return;
    latched_ = earlier_latched_ = {{found->pixel_format}, found->pitches[0]};
    if (found->handles[0] != 0) drmCloseBufferHandle(card_.fd.get(), found->handles[0]);
  }

  // After stop_link() the panel has no power, so the earlier mode comes back with the link off.
  ~Kms() override {
    if (changed_) restore(!stopped_, false);
  }
  Kms(const Kms&) = delete;
  Kms& operator=(const Kms&) = delete;

  Native native() override {
    Native native{{}, route_.width_mm, route_.height_mm, running()};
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
    std::erase_if(wanted, [&](const Choice& choice) {
      return std::ranges::count(route_.caps.planes[0].formats, PlaneFormat{choice.first}) == 0;
    });
    if (const auto now = running(); now && request.spare_link) {
      std::ranges::stable_partition(wanted, [&](const Choice& choice) {
        stacker_.set_format(choice.first, choice.second.bytes);
        return !needs_mode_set(*stacker_.drawable(now->width, now->height), *now);
      });
    }
    if (!wanted.empty()) {
      const auto& [code, format] = wanted.front();
      stacker_.set_format(code, format.bytes);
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
    return writer_.passes_test(*stacker_.drawable(timing.width, timing.height), timing, true);
  }

  void use_own_timing(const Timing& timing) override {
    if (try_timing(timing)) return;
    throw Error(EINVAL, card_.path + " refuses its own mode of " + std::to_string(timing.width) +
                            "x" + std::to_string(timing.height) +
                            " with this plane. Try another plane-id; with a shared fd, make the "
                            "application's planes fit that size.");
  }

  std::unique_ptr<Surface> make_surface(size_t row_bytes, int rows) override {
    return stacker_.drawable(static_cast<int>(row_bytes / stacker_.pixel_bytes()), rows);
  }

  Planes* planes() override { return &stacker_; }

  bool needs_mode_set(const Surface& surface, const Timing& timing) override {
    const auto& stack = static_cast<const Stack&>(surface);
    if (!route_.host.real) return false;
    if (timing != running() || misses_change(latched_by(stack))) return true;
    return !keeps_primary(stack) && !writer_.passes_test(stack, timing, false);
  }

  void present(const std::shared_ptr<Surface>& surface, const Timing& timing) override {
    const auto& stack = static_cast<const Stack&>(*surface);
    changed_ = true;
    if (timing != running() || !keeps_primary(stack)) return commit_whole(surface, timing);
    if (surface == active_ && repeats_++ < kRepeatsBetweenCommits && wait_for_vblank()) return;
    repeats_ = 0;
    // Until a flip is known to be done, the display may be reading either.
    const bool is_unsure = std::exchange(pending_, surface) != nullptr;
    flip(stack, is_unsure || stack.shape != shape_);
    shape_ = stack.shape;
    active_ = std::move(pending_);
  }

  void stop_link() override {
    LVDS_LOG(Kms, Info, "stopping CRTC ", route_.crtc.id);
    Request request;
    request.set(route_.crtc, "ACTIVE", 0);
    if (!as_master(card_.fd.get(),
                   [&] { return request.commit(card_, DRM_MODE_ATOMIC_ALLOW_MODESET); }) &&
        !is_unplugged())
      throw system_error("stop " + card_.path, commit_cure());
    changed_ = stopped_ = true;
    active_ = pending_ = nullptr;  // the decoder has its frame back for as long as the link is off
    set_running({});
  }

  [[nodiscard]] LinkHold hold() const override {
    const CardCaps& caps = route_.caps;
    return {DeviceKind::Kms, card_.fd.get(), route_.crtc.id,
            caps.whole_screen && (caps.gamma_size > 0 || caps.ctm),
            route_.own && route_.own != route_.card ? route_.own->fd.get() : -1};
  }

  [[nodiscard]] bool is_unplugged() const override { return has_gone(card_.fd.get()); }

  bool hand_back_needs_mode_set() override {
    if (!changed_ || !route_.host.real) return false;
    Request request;
    writer_.write_earlier(request, true, false);
    return !running() || misses_change(earlier_latched_) ||
           !request.commit(card_, DRM_MODE_ATOMIC_TEST_ONLY);
  }

  void hand_back(bool link_on) override {
    if (std::exchange(changed_, false)) restore(true, link_on);
  }

 private:
  using Latched = std::pair<PlaneFormat, size_t>;

  // That of the primary plane, where the sink has it.
  [[nodiscard]] const Stack::Layer& base_of(const Stack::Shape& shape) const {
    const auto found = std::ranges::find_if(shape.layers, [&](const Stack::Layer& layer) {
      return route_.caps.planes[layer.placing.plane].primary;
    });
    return found == shape.layers.end() ? shape.layers[0] : *found;
  }

  [[nodiscard]] bool keeps_primary(const Stack& stack) const {
    if (shape_.layers.empty()) return false;
    const auto& [now, next] = std::tie(base_of(shape_), base_of(stack.shape));
    return latched_by(stack) == latched_ && next.placing.to == now.placing.to;
  }

  [[nodiscard]] Latched latched_by(const Stack& stack) const {
    return {base_of(stack.shape).format, base_of(stack.shape).stride};
  }

  [[nodiscard]] std::optional<Timing> running() const {
    const std::lock_guard<std::mutex> lock(mutex_);
    return running_;
  }

  void set_running(const std::optional<Timing>& timing) {
    const std::lock_guard<std::mutex> lock(mutex_);
    running_ = timing;
  }

  // i.MX8MP's driver takes a new format or stride in a flip, and goes on with the old one.
  [[nodiscard]] bool misses_change(const Latched& wanted) const {
    return facts_of(route_.caps).keeps_format && wanted != latched_;
  }

  // False where the driver does not tell of vblanks.
  [[nodiscard]] bool wait_for_vblank() const {
    drm_wait_vblank wait{};
    wait.request.type = static_cast<drm_vblank_seq_type>(
        _DRM_VBLANK_RELATIVE | route_.crtc_index << _DRM_VBLANK_HIGH_CRTC_SHIFT);
    wait.request.sequence = 1;
    return card_.fd.control(DRM_IOCTL_WAIT_VBLANK, &wait);
  }

  // It does not block in the kernel, where it would keep test commits out until the vblank. False
  // where the driver refuses it.
  [[nodiscard]] bool try_flip(const Stack& stack, bool new_shape) const {
    Request request;
    new_shape ? writer_.write_planes(request, stack)
              : writer_.write_flip(request, stack, static_cast<const Stack*>(active_.get()));
    // A fence, not an event: on a shared descriptor the events are the application's.
    int32_t fence = -1;
    request.set(route_.crtc, "OUT_FENCE_PTR", reinterpret_cast<uintptr_t>(&fence));
    // EBUSY: the application has a commit of its own pending, so this one waits its turn.
    if (!request.commit(card_, DRM_MODE_ATOMIC_NONBLOCK) &&
        (errno != EBUSY || !request.commit(card_, 0)))
      return false;
    if (const Fd flipped(fence); flipped && !flipped.wait(POLLIN, kDead))
      throw Error(ETIMEDOUT, card_.path + " does not finish a flip. Check the device and dmesg.");
    return true;
  }

  // Some drivers want a mode set to resize an overlay that is on, but not one that is off.
  void flip(const Stack& stack, bool new_shape) const {
    if (new_shape) LVDS_LOG(Kms, Debug, "flipping to ", text_of(stack.shape, route_));
    if (try_flip(stack, new_shape)) return;
    if (errno == EINVAL && new_shape) {
      LVDS_LOG(Kms, Debug, failure_of("drmModeAtomicCommit"),
               "; turning the overlays off for a refresh");
      const Stack::Layer& base = base_of(stack.shape);
      Stack bare;
      bare.add(base.placing, base.format, stack.buffers[&base - stack.shape.layers.data()]);
      if (try_flip(bare, true) && try_flip(stack, true)) return;
    }
    throw system_error("flip on " + card_.path, commit_cure());
  }

  // It returns when the stack is on show.
  void commit_whole(const std::shared_ptr<Surface>& surface, const Timing& timing) {
    const auto& stack = static_cast<const Stack&>(*surface);
    if (running() && misses_change(latched_by(stack))) stop_link();
    if (timing != running()) LVDS_LOG(Kms, Info, "setting the mode ", text_of(timing));
    LVDS_LOG(Kms, Debug, "committing ", text_of(stack.shape, route_));
    Request request;
    const Blob mode = writer_.mode_blob(timing);
    writer_.write(request, stack, mode);
    if (!request.commit(card_, DRM_MODE_ATOMIC_ALLOW_MODESET))
      throw system_error("set a mode on " + card_.path, commit_cure());
    set_running(timing);
    shape_ = stack.shape;
    latched_ = latched_by(stack);
    stopped_ = false;
    active_ = surface;
  }

  // It fails only if the earlier framebuffer has gone, and then ours going turns the plane off.
  void restore(bool may_run, bool must_run) const {
    Request request;
    writer_.write_earlier(request, may_run, must_run);
    const bool done = as_master(
        card_.fd.get(), [&] { return request.commit(card_, DRM_MODE_ATOMIC_ALLOW_MODESET); });
    LVDS_LOG(Kms, Info,
             "putting the earlier state back: ", done ? "done" : failure_of("drmModeAtomicCommit"));
  }

  const Route route_;
  const Card& card_;
  const StackWriter writer_;
  Stacker stacker_;

  mutable UrgentMutex mutex_;  // guards running_; a leaf lock
  std::optional<Timing> running_;

  bool changed_ = false;
  bool stopped_ = false;
  int repeats_ = 0;  // since the last flip
  Latched latched_;
  Latched earlier_latched_;
  Stack::Shape shape_;
  std::shared_ptr<Surface> pending_;
  std::shared_ptr<Surface> active_;
};

}  // namespace

std::unique_ptr<Device> open_kms(const DeviceChoice& choice) {
  return std::make_unique<Kms>(choice);
}

void clear_colour_tables(const LinkHold& hold) {
  if (!hold.owns_tables) return;
  const int card = hold.fd;
  const auto shared = std::make_shared<Card>(Card{Fd(fcntl(card, F_DUPFD_CLOEXEC, 0)), "the card"});
  const Object object(*shared, hold.id, DRM_MODE_OBJECT_CRTC);
  if (object.value("GAMMA_LUT") == 0 && object.value("CTM") == 0) return;
  const std::shared_ptr<Blob> gamma = neutral_gamma(shared, caps_of(*shared, object, {}));
  Request request;
  request.set(object, "GAMMA_LUT", gamma ? gamma->id() : 0);
  request.set(object, "CTM", 0);
  as_master(card, [&] { return request.commit(*shared, 0); });
}

bool stop_crtc(int card, uint32_t crtc) {
  return as_master(card,
                   [&] { return drmModeSetCrtc(card, crtc, 0, 0, 0, nullptr, 0, nullptr) == 0; }) ||
         has_gone(card);
}

}  // namespace lvds::ext
