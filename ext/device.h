// SPDX-License-Identifier: LGPL-2.1-or-later
// What every back end gives the scan-out: buffers to draw in, and a way to send one for a refresh.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ext/host_panel.h"
#include "ext/pixel_format.h"

namespace lvds::ext {

// In pixels, whatever the number of ports.
struct Timing {
  int64_t clock_hz = 0;
  int width = 0;
  int h_front = 0;
  int h_sync = 0;
  int h_back = 0;
  int height = 0;
  int v_front = 0;
  int v_sync = 0;
  int v_back = 0;
  bool hsync_high = false;
  bool vsync_high = false;
  bool syncs_low = false;  // both stay low, where the driver can do that

  [[nodiscard]] int h_total() const { return width + h_front + h_sync + h_back; }
  [[nodiscard]] int v_total() const { return height + v_front + v_sync + v_back; }
  bool operator==(const Timing&) const = default;
};

// For the log.
std::string text_of(const Timing& timing);

// The panel as the driver knows it. A timing's clock is 0 where the driver gives only a size.
struct Native {
  std::vector<Timing> timings;  // the preferred one first
  double width_mm = 0;
  double height_mm = 0;
  std::optional<Timing> running;
  std::vector<Timing> presets;  // what else the transmitter can send; the panel may not take them
};

struct Surface {
  virtual ~Surface() = default;
  uint8_t* data = nullptr;
  size_t stride = 0;
  int rows = 0;
};

class Planes;

// What sets the time of each refresh.
enum class Clocking {
  None,    // a file or a model, which takes refreshes at any speed and misses none
  Reader,  // a FIFO, whose reader may or may not be a panel
  Timer,   // a panel whose driver does not tell when a refresh starts
  Device,  // present() takes as long as the refresh
};

enum class DeviceKind { Kms, V4l2, Fbdev, Stream, Fifo, Null, File };

struct Traits {
  // Whether a display driver is behind it, which has modes of its own. Else it takes plain bytes.
  [[nodiscard]] bool has_driver() const {
    return kind == DeviceKind::Kms || kind == DeviceKind::V4l2 || kind == DeviceKind::Fbdev;
  }
  [[nodiscard]] bool is_stream() const {
    return kind == DeviceKind::Stream || kind == DeviceKind::Fifo;
  }

  std::string name;
  DeviceKind kind = DeviceKind::File;
  Clocking clocking = Clocking::None;
  bool simulated = false;  // acts as a board with every line wired, in simulated time
  bool prefers_rgb = false;
  bool takes_raster = true;       // else the driver makes the blanking
  bool returns_at_start = false;  // present() returns as the refresh starts, not as it ends
  int queue_depth = 1;            // this many refreshes in a row need a buffer each
  bool timing_is_final = false;   // the first mode stays: a change would stop the link
  size_t surfaces = 3;
  double lag = 0;      // in refreshes: how long after present() the device starts to show it
  int best_bits = 10;  // what its link is taken to have, unless the user says more
  HostPanel host;
};

// What another process needs to keep a link running when its owner dies, and then to stop it.
struct LinkHold {
  DeviceKind kind = DeviceKind::Stream;
  int fd = -1;               // none where the link stops with its writer
  uint32_t id = 0;           // the CRTC, or the type of V4L2 buffers
  bool owns_tables = false;  // the CRTC has colour tables, and they are the sink's
  int frames_fd = -1;        // owns the framebuffers of imported frames, where `fd` is shared
};

struct FormatRequest {
  int width = 0;
  int height = 0;
  bool lanes = false;
  int bits = 0;             // of a lane word, or the most that help in each colour
  bool spare_link = false;  // take a format that needs no mode set, where there is one
};

// Set-up calls come from one thread, make_surface() and planes() from a second, and connect(),
// present() and the other calls on the link from a third. Each throws an Error when it fails.
class Device {
 public:
  virtual ~Device() = default;

  [[nodiscard]] const Traits& traits() const { return traits_; }

  virtual Native native() { return {}; }
  // Nothing where lane words are stored as they are.
  virtual std::optional<PixelFormat> choose_format(const FormatRequest& request) {
    if (request.lanes) return {};
    return request.bits > 8 ? kXrgb2101010 : kXrgb8888;
  }
  // False where the driver will not run this timing; native() then has those that it will.
  virtual bool try_timing(const Timing& /*timing*/) { return true; }
  // Prepares to run one of native()'s timings.
  virtual void use_own_timing(const Timing& /*timing*/) {}

  // At most traits().surfaces exist at a time. The default is page-aligned memory with no padding.
  virtual std::unique_ptr<Surface> make_surface(size_t row_bytes, int rows);
  // Null where the device only sends what was drawn.
  virtual Planes* planes() { return nullptr; }

  // Waits until the device can take data. False if it was told to give up.
  virtual bool connect() { return true; }
  // Sends one refresh. The device keeps the surface for as long as the hardware reads it.
  virtual void present(const std::shared_ptr<Surface>& surface, const Timing& timing) = 0;

  // Ends the data on the link, as the panel is about to lose power.
  virtual void stop_link() {}
  // The same, where connect() and present() will follow.
  virtual void suspend_link() { stop_link(); }
  [[nodiscard]] virtual LinkHold hold() const { return {}; }
  // Its link has then stopped, and no console will start it.
  [[nodiscard]] virtual bool is_unplugged() const { return false; }

  // Whether present() would stop the link of a real panel, or start it, to show this.
  virtual bool needs_mode_set(const Surface& /*surface*/, const Timing& /*timing*/) {
    return false;
  }
  // The same of hand_back().
  virtual bool hand_back_needs_mode_set() { return false; }
  // Puts back what was on show before, with its link as it was or, if `link_on`, running.
  virtual void hand_back(bool /*link_on*/) {}

  // From any thread: a connect() or present() that is getting nowhere returns soon.
  void give_up() { giving_up_ = true; }
  // Before the first present(). A stream sends nothing while `gate` is false, and then goes on from
  // the same byte.
  void set_gate(std::function<bool()> gate) { gate_ = std::move(gate); }

 protected:
  Traits traits_;
  std::atomic<bool> giving_up_ = false;
  std::function<bool()> gate_;
};

struct DeviceChoice {
  std::string path = "auto";
  // For KMS, as kmssink has them.
  std::string driver_name;
  int connector_id = -1;
  int plane_id = -1;
  int fd = -1;

  bool operator==(const DeviceChoice&) const = default;
};

// False where the link may still be running.
bool stop_held_link(const LinkHold& hold);
bool stop_crtc(int card, uint32_t crtc);
// Takes GAMMA_LUT and CTM off, which a CRTC would keep for every later program.
void clear_colour_tables(const LinkHold& hold);

DeviceKind kind_of(const std::string& path);
std::unique_ptr<Device> open_device(const DeviceChoice& choice);

std::unique_ptr<Device> open_kms(const DeviceChoice& choice);
std::unique_ptr<Device> open_v4l2(const std::string& path);
std::unique_ptr<Device> open_fbdev(const std::string& path);
std::unique_ptr<Device> open_stream(const std::string& path, DeviceKind kind);

struct ConnectorInfo {
  uint32_t id;
  std::string name;
  bool connected;
  bool built_in;
  std::vector<Timing> timings;
};

// What a DRM card offers. It needs no DRM master.
std::vector<ConnectorInfo> list_connectors(const std::string& path);

}  // namespace lvds::ext
