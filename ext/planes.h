// SPDX-License-Identifier: LGPL-2.1-or-later
// A display controller's planes: what they can do, and a picture that is made of them.
#pragma once

#include <array>
#include <compare>

#include "ext/device.h"
#include "ext/fd.h"

namespace lvds::ext {

constexpr uint32_t fourcc(const char* name) {
  return name[0] | name[1] << 8 | name[2] << 16 | static_cast<uint32_t>(name[3]) << 24;
}
inline std::string name_of_fourcc(uint32_t code) {
  return {static_cast<char>(code), static_cast<char>(code >> 8), static_cast<char>(code >> 16),
          static_cast<char>(code >> 24)};
}

// As COLOR_ENCODING and COLOR_RANGE name them.
inline constexpr std::string_view kBt601 = "ITU-R BT.601 YCbCr";
inline constexpr std::string_view kBt709 = "ITU-R BT.709 YCbCr";
inline constexpr std::string_view kBt2020 = "ITU-R BT.2020 YCbCr";
inline constexpr std::string_view kLimitedRange = "YCbCr limited range";
inline constexpr std::string_view kFullRange = "YCbCr full range";

// Broadcom's columns of 128 bytes. Bits 8 to 55 hold their height, which planes do not list.
inline constexpr uint64_t kSand128 = 0x0700000000000004;
inline constexpr uint64_t kSandHeightBits = 0x00FFFFFFFFFFFF00;

// By DRM's numbers.
struct PlaneFormat {
  uint32_t fourcc = 0;
  uint64_t modifier = 0;  // 0 is linear

  // As a plane would list it.
  [[nodiscard]] PlaneFormat listed() const {
    return {fourcc, (modifier & ~kSandHeightBits) == kSand128 ? kSand128 : modifier};
  }
  auto operator<=>(const PlaneFormat&) const = default;
};

// The bits of KMS's "rotation". Turns are against the clock, and come after the reflections.
enum Rotation : unsigned {
  kTurn0 = 1,
  kTurn90 = 2,
  kTurn180 = 4,
  kTurn270 = 8,
  kReflectX = 16,
  kReflectY = 32
};

struct PlaneCaps {
  uint32_t id = 0;
  bool primary = false;
  std::vector<PlaneFormat> formats;
  unsigned rotations = kTurn0;
  // Where it can be in the stack. With no "zpos", both are its place in the driver's order.
  int lowest = 0;
  int highest = 0;
  bool has_zpos = false;
  // The names that COLOR_ENCODING and COLOR_RANGE take; empty where the plane cannot be told.
  std::vector<std::string> encodings;
  std::vector<std::string> ranges;
};

struct CardCaps {
  std::string driver;
  std::vector<PlaneCaps> planes;  // those that the sink may use; the first shows what it draws
  bool named_plane = false;       // the user wants the video on the first
  bool whole_screen = true;       // else an application has the rest, and the colour tables
  int gamma_size = 0;
  bool ctm = false;
  int least_side = 1;         // of a framebuffer
  std::string_view encoding;  // of planes with no COLOR_ENCODING, where the board file names it
};

struct Box {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  bool operator==(const Box&) const = default;
};

struct Placing {
  size_t plane = 0;  // in CardCaps::planes
  int zpos = 0;
  Box from;
  Box to;
  unsigned rotation = kTurn0;
  std::string_view encoding;  // a constant, as is the range; empty for RGB
  std::string_view range;

  bool operator==(const Placing&) const = default;
};

// From the bottom up. Black and text come with their own sizes, so only their planes count.
struct PlanePlan {
  std::optional<Placing> black;
  Placing video;
  std::optional<Placing> text;

  bool operator==(const PlanePlan&) const = default;
};

// A frame in dmabufs.
struct DmaFrame {
  struct Plane {
    int fd = -1;
    size_t offset = 0;
    size_t stride = 0;
    uint64_t id = 0;  // see dmabuf_id()
  };
  PlaneFormat format;
  int width = 0;
  int height = 0;
  std::vector<Plane> planes;
};

// The same for every descriptor of one dmabuf, where the kernel tells; else a new number each time.
uint64_t dmabuf_id(int fd);

// What follows the planes. Equal tables are the same object.
struct ColourTables {
  std::shared_ptr<const std::vector<uint16_t>> gamma;  // CardCaps::gamma_size entries, or null
  std::optional<std::array<double, 9>> matrix;
};

// A:R:G:B pixels at a place on the panel.
struct TextLayer {
  std::shared_ptr<Surface> surface;
  Box place;
};

class Planes {
 public:
  virtual ~Planes() = default;

  [[nodiscard]] virtual const CardCaps& caps() const = 0;
  // A surface for present(), or null where the driver's test commit refuses it.
  virtual std::unique_ptr<Surface> stack(const PlanePlan& plan, const DmaFrame& frame,
                                         const TextLayer& text, const ColourTables& tables,
                                         const Timing& timing) = 0;
  // Lets go of what was made for frames that no longer come. Call it once a picture.
  virtual void tidy() = 0;
  // Clear pixels for a TextLayer, or null.
  virtual std::unique_ptr<Surface> make_text(int width, int height) = 0;
  // A dmabuf that the display can scan out, or no descriptor. From any thread.
  virtual Fd allocate(size_t bytes) = 0;
};

// What open_kms() would find, with no need to be the DRM master. Throws if that is nothing.
struct CardProbe {
  CardCaps caps;
  std::vector<Timing> timings;  // the preferred one first
};
CardProbe probe_card(const DeviceChoice& choice);

}  // namespace lvds::ext
