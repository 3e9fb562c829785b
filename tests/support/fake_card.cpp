#include "tests/support/fake_card.h"

#include <gst/gst.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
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

struct OnPlane : Surface {
  [[nodiscard]] std::optional<uint32_t> read() const {
    uint32_t pixel = 0;
    const auto& plane = frame.planes[0];
    if (pread(plane.fd, &pixel, 4, static_cast<off_t>(plane.offset)) != 4) return {};
    return pixel;
  }

  DmaFrame frame;
  std::optional<uint32_t> stacked;
  TextLayer text;
};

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
    caps_ = {.driver = "vc4", .gamma_size = 256, .ctm = true};
    for (int i = 0; i < 3; ++i) {
      caps_.planes.push_back({.primary = i == 0,
                              .formats = {{fourcc("XR24")}, {fourcc("AR24")}, {fourcc("NV12")}},
                              .highest = 2,
                              .has_zpos = true,
                              .encodings = {"ITU-R BT.601 YCbCr", "ITU-R BT.709 YCbCr"},
                              .ranges = {"YCbCr limited range", "YCbCr full range"}});
    }
  }

  Planes* planes() override { return this; }

  // The last surface is read until this one's vblank.
  void present(const std::shared_ptr<Surface>& surface, const Timing& t) override {
    const int64_t pixels = int64_t{t.width + t.h_front + t.h_sync + t.h_back} *
                           (t.height + t.v_front + t.v_sync + t.v_back);
    const std::chrono::nanoseconds period(pixels * 1'000'000'000 / t.clock_hz);
    std::this_thread::sleep_for(period -
                                std::chrono::steady_clock::now().time_since_epoch() % period);
    for (const auto& each : {active_, surface}) {
      const auto* shown = dynamic_cast<const OnPlane*>(each.get());
      if (shown != nullptr && (!shown->stacked || shown->read() != shown->stacked))
        ++seen.spoiled_frames;
    }
    active_ = surface;
    uint32_t pixel = 0;
    if (const auto* shown = dynamic_cast<const OnPlane*>(surface.get())) {
      pixel = shown->stacked.value_or(0);
      ++seen.plane_refreshes;
    } else {
      std::memcpy(&pixel, surface->data, 4);
      ++seen.drawn_refreshes;
    }
    seen.first_pixel = pixel;
  }

  [[nodiscard]] const CardCaps& caps() const override { return caps_; }

  // Like real drivers, it refuses some frames that its planes' lists promise.
  std::unique_ptr<Surface> stack(const PlanePlan& /*plan*/, const DmaFrame& frame,
                                 const TextLayer& text, const ColourTables& /*tables*/,
                                 const Timing& /*timing*/) override {
    if (frame.width < 8) return nullptr;
    auto surface = std::make_unique<OnPlane>();
    surface->frame = frame;
    surface->stacked = surface->read();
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
  CardCaps caps_;
  std::shared_ptr<Surface> active_;
};

}  // namespace

// With these defined here, the linker leaves the real back end out.
std::unique_ptr<Device> ext::open_kms(const DeviceChoice& /*choice*/) {
  return std::make_unique<Card>();
}
bool ext::stop_crtc(int /*card*/, uint32_t /*crtc*/) { return true; }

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
