// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/support/fake_card.h"

#include <gst/gst.h>
#include <sys/mman.h>
#include <unistd.h>

#include <mutex>
#include <thread>

#include "ext/planes.h"
#include "picture/input/gst_refs.h"

extern "C" {
GST_PLUGIN_STATIC_DECLARE(lvds);
}

namespace lvds {
namespace {

using namespace ext;

test::FakeCard seen;
std::mutex shown_mutex;
DmaFrame shown_frame;

struct OnPlane : Surface {
  [[nodiscard]] std::optional<uint32_t> read() const {
    uint32_t pixel = 0;
    const auto& plane = frame.planes[0];
    if (pread(plane.fd, &pixel, 4, static_cast<off_t>(plane.offset)) != 4) return {};
    return pixel;
  }

  DmaFrame frame;
  mutable std::optional<uint32_t> first_seen;
  TextLayer text;
};

CardCaps card_caps() {
  CardCaps caps{.driver = "vc4", .gamma_size = 256, .ctm = true};
  for (int i = 0; i < 3; ++i) {
    caps.planes.push_back({.primary = i == 0,
                           .formats = {{fourcc("XR24")}, {fourcc("AR24")}, {fourcc("NV12")}},
                           .highest = 2,
                           .has_zpos = true,
                           .encodings = {std::string(kBt601), std::string(kBt709)},
                           .ranges = {std::string(kLimitedRange), std::string(kFullRange)}});
    if (seen.has_fixed_matrix) caps.planes.back().encodings.clear();
  }
  return caps;
}

class Card : public Device, Planes {
 public:
  Card() {
    traits_ = {.name = "the fake card",
               .kind = DeviceKind::Kms,
               .clocking = Clocking::Device,
               .prefers_rgb = true,
               .takes_raster = false,
               .returns_at_start = true,
               .surfaces = 4,
               .best_bits = 8};
  }

  Planes* planes() override { return this; }

  // The last surface is read until this one's vblank.
  void present(const std::shared_ptr<Surface>& surface, const Timing& t) override {
    const int64_t pixels = int64_t{t.h_total()} * t.v_total();
    const std::chrono::nanoseconds period(pixels * 1'000'000'000 / t.clock_hz);
    std::this_thread::sleep_for(period -
                                std::chrono::steady_clock::now().time_since_epoch() % period);
    for (const auto& each : {active_, surface}) {
      const auto* shown = dynamic_cast<const OnPlane*>(each.get());
      if (shown == nullptr) continue;
      if (!shown->first_seen) shown->first_seen = shown->read();
      if (!shown->first_seen || shown->read() != shown->first_seen) ++seen.spoiled_frames;
    }
    active_ = surface;
    const auto* shown = dynamic_cast<const OnPlane*>(surface.get());
    ++(shown != nullptr ? seen.plane_refreshes : seen.drawn_refreshes);
    const std::lock_guard lock(shown_mutex);
    shown_frame = shown != nullptr ? shown->frame : DmaFrame{};
  }

  [[nodiscard]] const CardCaps& caps() const override { return caps_; }

  // Like real drivers, it refuses some frames that its planes' lists promise.
  std::unique_ptr<Surface> stack(const PlanePlan& /*plan*/, const DmaFrame& frame,
                                 const TextLayer& text, const ColourTables& /*tables*/,
                                 const Timing& /*timing*/) override {
    if (frame.width < 8) return nullptr;
    auto surface = std::make_unique<OnPlane>();
    surface->frame = frame;

    surface->text = text;
    return surface;
  }

  void tidy() override {}
  std::unique_ptr<Surface> make_text(int width, int height) override {
    return make_surface(size_t{4} * width, height);
  }
  Fd allocate(size_t bytes) override {
    Fd memory(memfd_create("frame", MFD_CLOEXEC));
    return ftruncate(memory.get(), static_cast<off_t>(bytes)) == 0 ? std::move(memory) : Fd();
  }

 private:
  const CardCaps caps_ = card_caps();
  std::shared_ptr<Surface> active_;
};

}  // namespace

// With these defined here, the linker leaves the real back end out.
std::unique_ptr<Device> ext::open_kms(const DeviceChoice& /*choice*/) {
  return std::make_unique<Card>();
}
bool ext::stop_crtc(int /*card*/, uint32_t /*crtc*/) { return true; }
void ext::clear_colour_tables(const LinkHold& /*hold*/) {}
CardProbe ext::probe_card(const DeviceChoice& /*choice*/) { return {card_caps()}; }

std::vector<std::string> test::FakeCard::nv12_rows() {
  const std::lock_guard lock(shown_mutex);
  std::vector<std::string> rows;
  for (size_t index = 0; shown_frame.format.fourcc == fourcc("NV12") && index < 2; ++index) {
    const DmaFrame::Plane& plane = shown_frame.planes[index];
    for (size_t y = 0; y < (shown_frame.height + index) >> index; ++y) {
      std::string& row = rows.emplace_back((shown_frame.width + index) >> index << index, '\0');
      if (pread(plane.fd, row.data(), row.size(),
                static_cast<off_t>(plane.offset + y * plane.stride)) < 0)
        row.clear();
    }
  }
  return rows;
}

test::FakeCard& test::FakeCard::install() {
  GST_PLUGIN_STATIC_REGISTER(lvds);
  // The registry keeps these, which the leak tracer cannot know.
  for (const char* name : {"lvdssink", "lvdsdec"}) {
    const ObjectRef<GstElementFactory> factory(gst_element_factory_find(name));
    const ObjectRef<GstPlugin> plugin(
        gst_plugin_feature_get_plugin(GST_PLUGIN_FEATURE(factory.get())));
    GST_OBJECT_FLAG_SET(factory.get(), GST_OBJECT_FLAG_MAY_BE_LEAKED);
    GST_OBJECT_FLAG_SET(plugin.get(), GST_OBJECT_FLAG_MAY_BE_LEAKED);
  }
  return seen;
}

}  // namespace lvds
