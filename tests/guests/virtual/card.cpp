// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/guests/virtual/card.h"

#include <drm_fourcc.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <span>

namespace lvds::test {
namespace {

using namespace ext::kms;

ext::Fd open_crcs() {
  write_text("/sys/kernel/debug/dri/0/crtc-0/crc/control", "auto");
  return ext::Fd::open("/sys/kernel/debug/dri/0/crtc-0/crc/data", O_RDONLY);
}

// A line is the refresh's number and its CRC, each as 0x and eight digits.
uint32_t read_crc(const ext::Fd& data) {
  std::array<char, 64> line{};
  CHECK(read(data.get(), line.data(), line.size() - 1) > 20);
  return std::strtoul(&line[11], nullptr, 16);
}

}  // namespace

Console::Console(bool master) : card_(new Card{ext::Fd::open(kCard, O_RDWR), kCard}) {
  CHECK_EQ(drmSetClientCap(fd(), DRM_CLIENT_CAP_ATOMIC, 1), 0);
  const Ptr<drmModeRes> resources(drmModeGetResources(fd()), drmModeFreeResources);
  crtc_ = resources->crtcs[0];
  connector = resources->connectors[0];
  const Ptr<drmModeConnector> output(drmModeGetConnector(fd(), connector), drmModeFreeConnector);
  mode_ = output->modes[0];
  CHECK_EQ(cat(mode_.name, " at ", mode_.vrefresh), "1024x768 at 60");
  picture_ = std::make_unique<Framebuffer>(card_, 1024, 768, DRM_FORMAT_XRGB8888, 4, 1);
  std::fill_n(picture_->data, 16 * picture_->stride, 0x55);
  CHECK_EQ(drmModeSetCrtc(fd(), crtc_, picture_->id(), 0, 0, &connector, 1, &mode_), 0);
  if (!master) CHECK_EQ(drmDropMaster(fd()), 0);
}

Ptr<drmModeCrtc> Console::crtc() const { return {drmModeGetCrtc(fd(), crtc_), drmModeFreeCrtc}; }

drmModeModeInfo Console::mode() const { return crtc()->mode; }

double Console::refresh_hz() const {
  const drmModeModeInfo now = mode();
  return now.clock * 1000.0 / now.htotal / now.vtotal;
}

bool Console::is_active() const {
  return Object(*card_, crtc_, DRM_MODE_OBJECT_CRTC).value("ACTIVE") != 0;
}

bool Console::is_back() const {
  const drmModeModeInfo now = mode();
  return crtc()->buffer_id == picture_->id() && std::memcmp(&now, &mode_, sizeof now) == 0;
}

uint32_t Console::plane(uint64_t type) const {
  const Ptr<drmModePlaneRes> planes(drmModeGetPlaneResources(fd()), drmModeFreePlaneResources);
  for (const uint32_t id : std::span(planes->planes, planes->count_planes)) {
    if (Object(*card_, id, DRM_MODE_OBJECT_PLANE).value("type") == type) return id;
  }
  fail_at(__FILE__, __LINE__, "vkms has no such plane");
}

uint32_t Console::framebuffer_on(uint32_t plane) const {
  return Object(*card_, plane, DRM_MODE_OBJECT_PLANE).value("FB_ID");
}

std::string Console::format() const {
  const Ptr<drmModeFB2> buffer(drmModeGetFB2(fd(), crtc()->buffer_id), drmModeFreeFB2);
  CHECK(buffer != nullptr);
  return {reinterpret_cast<const char*>(&buffer->pixel_format), 4};
}

void Console::show_on(uint32_t plane) const {
  CHECK_EQ(drmModeSetPlane(fd(), plane, crtc_, picture_->id(), 0, 0, 0, 20, 20, 0, 0, 20 << 16,
                           20 << 16),
           0);
}

CrcLog::CrcLog()
    : reader_([this, data = open_crcs()](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
          if (data.wait(POLLIN, std::chrono::milliseconds(5))) crcs_.push_back(read_crc(data));
        }
      }) {}

std::vector<uint32_t> CrcLog::finish() {
  reader_ = {};
  return crcs_;
}

uint32_t crc_on_screen() { return read_crc(open_crcs()); }

uint32_t crc_of(const std::string& pixels, int field_bits,
                const std::function<uint16_t(uint32_t)>& widen) {
  // The kernel's crc32_le, which inverts nothing, 16 bits at a step.
  static const std::vector<uint32_t> steps = [] {
    std::vector<uint32_t> table(1 << 16);
    for (uint32_t i = 0; i < table.size(); ++i) {
      table[i] = i;
      for (int bit = 0; bit < 16; ++bit) table[i] = table[i] >> 1 ^ (table[i] & 1) * 0xEDB88320;
    }
    return table;
  }();
  std::vector<uint16_t> wide(1 << field_bits);
  for (uint32_t level = 0; level < wide.size(); ++level) wide[level] = widen(level);
  uint32_t crc = 0;
  const auto add = [&](uint16_t value) { crc = crc >> 16 ^ steps[(crc ^ value) & 0xFFFF]; };
  for (size_t i = 0; i < pixels.size() / 4; ++i) {
    const auto pixel = word_at<uint32_t>(pixels, i);
    add(0xFFFF);
    for (const int field : {2, 1, 0}) add(wide[pixel >> field * field_bits & (wide.size() - 1)]);
  }
  return crc;
}

uint32_t crc_of_xrgb(const std::string& pixels) {
  return crc_of(pixels, 8, [](uint32_t level) { return level * 257; });
}

}  // namespace lvds::test
