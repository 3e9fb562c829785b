// SPDX-License-Identifier: LGPL-2.1-or-later
// vkms as another program sees it: its state, and the CRC of each refresh that it scans out.
#pragma once

#include <thread>

#include "ext/kms/objects.h"
#include "tests/guests/virtual/player.h"

namespace lvds::test {

inline constexpr const char* kCard = "/dev/dri/card0";

// A program that shows a picture of its own at 1024x768 and 60 Hz, as a console does.
class Console {
 public:
  // Unless it stays the DRM master, a sink can take the card.
  explicit Console(bool master = false);

  [[nodiscard]] int fd() const { return card_->fd.get(); }
  [[nodiscard]] drmModeModeInfo mode() const;
  [[nodiscard]] double refresh_hz() const;
  [[nodiscard]] bool is_active() const;
  // Its own mode and picture are on show.
  [[nodiscard]] bool is_back() const;

  // The first plane of this DRM_PLANE_TYPE.
  [[nodiscard]] uint32_t plane(uint64_t type) const;
  [[nodiscard]] uint32_t framebuffer_on(uint32_t plane) const;
  // Of the primary plane's framebuffer, such as "XR24".
  [[nodiscard]] std::string format() const;
  // Puts a corner of its picture on a plane.
  void show_on(uint32_t plane) const;

  uint32_t connector = 0;

 private:
  [[nodiscard]] ext::kms::Ptr<drmModeCrtc> crtc() const;

  std::shared_ptr<ext::kms::Card> card_;
  uint32_t crtc_ = 0;
  drmModeModeInfo mode_{};
  std::unique_ptr<ext::kms::Framebuffer> picture_;
};

// Collects the CRC of every refresh from now on. The CRTC must be running.
class CrcLog {
 public:
  CrcLog();
  std::vector<uint32_t> finish();

 private:
  std::vector<uint32_t> crcs_;
  std::jthread reader_;
};

// Of one refresh, for pictures too large for vkms to keep up with.
uint32_t crc_on_screen();

// vkms takes its CRC over 16-bit alpha, red, green and blue. `widen` makes 16 bits of a field.
uint32_t crc_of(const std::string& pixels, int field_bits,
                const std::function<uint16_t(uint32_t)>& widen);
uint32_t crc_of_xrgb(const std::string& pixels);

}  // namespace lvds::test
