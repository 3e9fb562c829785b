// SPDX-License-Identifier: LGPL-2.1-or-later
// Owners for KMS objects: properties, mode blobs, framebuffers and atomic requests.
#pragma once

#include <xf86drm.h>
#include <xf86drmMode.h>

#include <map>

#include "ext/planes.h"

namespace lvds::ext::kms {

template <typename T>
using Ptr = std::unique_ptr<T, void (*)(T*)>;

// A DRM node. Framebuffers share it, as they may outlive the device by a moment.
struct Card {
  Fd fd;
  std::string path;
};

// A connector, CRTC or plane, with its properties as they were when it was looked up.
struct Object {
  struct Property {
    uint32_t id = 0;
    uint64_t value = 0;
    bool fixed = false;
    std::vector<uint64_t> bounds;
    std::map<std::string, uint64_t> choices;
  };

  Object() = default;
  Object(const Card& card, uint32_t object_id, uint32_t type);

  [[nodiscard]] uint64_t value(const std::string& name) const;
  [[nodiscard]] std::optional<uint64_t> choice(const std::string& name,
                                               const std::string& wanted) const;

  uint32_t id = 0;
  std::map<std::string, Property, std::less<>> properties;
};

// A mode or a colour table, in the kernel.
class Blob {
 public:
  Blob(std::shared_ptr<Card> card, const void* bytes, size_t size);
  // A copy that outlives the owner of the original; null where there is none.
  static std::shared_ptr<Blob> copy_of(const std::shared_ptr<Card>& card, uint64_t id);
  ~Blob() { drmModeDestroyPropertyBlob(card_->fd.get(), id_); }
  Blob(const Blob&) = delete;
  Blob& operator=(const Blob&) = delete;

  [[nodiscard]] uint32_t id() const { return id_; }

 private:
  std::shared_ptr<Card> card_;
  uint32_t id_ = 0;
};

class Request {
 public:
  // A property that the object lacks, or that cannot change, is passed over.
  void set(const Object& object, std::string_view name, uint64_t value);
  // On false, errno has the cause.
  [[nodiscard]] bool commit(const Card& card, uint32_t flags) const;

 private:
  Ptr<drmModeAtomicReq> request_{drmModeAtomicAlloc(), drmModeAtomicFree};
};

class Framebuffer : public Surface {
 public:
  // A dumb buffer, mapped for drawing.
  Framebuffer(std::shared_ptr<Card> card, int width, int height, uint32_t fourcc,
              size_t pixel_bytes, int pitch_pixels);
  // Another device's buffer. id() is 0 where the driver does not take it.
  Framebuffer(std::shared_ptr<Card> card, const DmaFrame& frame);
  ~Framebuffer() override { release(); }
  Framebuffer(const Framebuffer&) = delete;
  Framebuffer& operator=(const Framebuffer&) = delete;

  [[nodiscard]] uint32_t id() const { return id_; }

 private:
  void release();
  void close_handles();

  std::shared_ptr<Card> card_;
  uint32_t id_ = 0;
  std::array<uint32_t, 4> handles_{};
  std::optional<Mapping> memory_;
};

Timing timing_of(const drmModeModeInfo& mode);
drmModeModeInfo mode_of(const Timing& timing);

}  // namespace lvds::ext::kms
