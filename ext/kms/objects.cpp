// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/kms/objects.h"

#include <algorithm>
#include <set>

#include "ext/log.h"

namespace lvds::ext::kms {

Object::Object(const Card& card, uint32_t object_id, uint32_t type) : id(object_id) {
  const Ptr<drmModeObjectProperties> list(drmModeObjectGetProperties(card.fd.get(), id, type),
                                          drmModeFreeObjectProperties);
  if (!list) throw system_error("read KMS object " + std::to_string(id) + " of " + card.path);
  for (uint32_t i = 0; i < list->count_props; ++i) {
    const Ptr<drmModePropertyRes> entry(drmModeGetProperty(card.fd.get(), list->props[i]),
                                        drmModeFreeProperty);
    if (!entry) continue;
    Property& property = properties[entry->name];
    property.id = entry->prop_id;
    property.value = list->prop_values[i];
    property.fixed = (entry->flags & DRM_MODE_PROP_IMMUTABLE) != 0;
    property.bounds.assign(entry->values, entry->values + entry->count_values);
    for (int e = 0; e < entry->count_enums; ++e)
      property.choices[entry->enums[e].name] = entry->enums[e].value;
  }
}

uint64_t Object::value(const std::string& name) const {
  const auto found = properties.find(name);
  return found == properties.end() ? 0 : found->second.value;
}

std::optional<uint64_t> Object::choice(const std::string& name, const std::string& wanted) const {
  const auto found = properties.find(name);
  if (found == properties.end() || !found->second.choices.contains(wanted)) return {};
  return found->second.choices.at(wanted);
}

Blob::Blob(std::shared_ptr<Card> card, const void* bytes, size_t size) : card_(std::move(card)) {
  if (drmModeCreatePropertyBlob(card_->fd.get(), bytes, size, &id_) != 0) {
    throw system_error("give a mode or a table to " + card_->path);
  }
}

std::shared_ptr<Blob> Blob::copy_of(const std::shared_ptr<Card>& card, uint64_t id) {
  const Ptr<drmModePropertyBlobRes> blob(
      id != 0 ? drmModeGetPropertyBlob(card->fd.get(), id) : nullptr, drmModeFreePropertyBlob);
  return blob ? std::make_shared<Blob>(card, blob->data, blob->length) : nullptr;
}

void Request::set(const Object& object, std::string_view name, uint64_t value) {
  const auto found = object.properties.find(name);
  if (found == object.properties.end() || found->second.fixed) return;
  drmModeAtomicAddProperty(request_.get(), object.id, found->second.id, value);
}

bool Request::commit(const Card& card, uint32_t flags) const {
  const int result = drmModeAtomicCommit(card.fd.get(), request_.get(), flags, nullptr);
  if (result != 0) errno = -result;
  return result == 0;
}

Framebuffer::Framebuffer(std::shared_ptr<Card> card, int width, int height, uint32_t fourcc,
                         size_t pixel_bytes, int pitch_pixels)
    : card_(std::move(card)) {
  drm_mode_create_dumb create{
      .height = static_cast<uint32_t>(height),
      .width = static_cast<uint32_t>((width + pitch_pixels - 1) / pitch_pixels * pitch_pixels),
      .bpp = static_cast<uint32_t>(pixel_bytes * 8)};
  if (!card_->fd.control(DRM_IOCTL_MODE_CREATE_DUMB, &create)) {
    throw system_error("allocate a framebuffer on " + card_->path,
                       "Give its driver more memory (cma=).");
  }
  handles_[0] = create.handle;
  try {
    const std::array<uint32_t, 4> pitches{create.pitch};
    const std::array<uint32_t, 4> offsets{};
    drm_mode_map_dumb map{.handle = create.handle};
    if (drmModeAddFB2(card_->fd.get(), width, height, fourcc, handles_.data(), pitches.data(),
                      offsets.data(), &id_, 0) != 0 ||
        !card_->fd.control(DRM_IOCTL_MODE_MAP_DUMB, &map)) {
      throw system_error("make a " + std::to_string(width) + "x" + std::to_string(height) +
                         " framebuffer on " + card_->path);
    }
    data = memory_.emplace(card_->fd, create.size, map.offset, card_->path).data();
  } catch (const Error&) {
    release();
    throw;
  }
  stride = create.pitch;
  rows = height;
}

Framebuffer::Framebuffer(std::shared_ptr<Card> card, const DmaFrame& frame)
    : card_(std::move(card)) {
  std::array<uint32_t, 4> pitches{};
  std::array<uint32_t, 4> offsets{};
  std::array<uint64_t, 4> modifiers{};
  bool imported = true;
  for (size_t i = 0; i < frame.planes.size(); ++i) {
    imported =
        imported && drmPrimeFDToHandle(card_->fd.get(), frame.planes[i].fd, &handles_[i]) == 0;
    pitches[i] = static_cast<uint32_t>(frame.planes[i].stride);
    modifiers[i] = frame.format.modifier;
    offsets[i] = static_cast<uint32_t>(frame.planes[i].offset);
  }
  stride = pitches[0];
  const bool added =
      imported &&
      drmModeAddFB2WithModifiers(card_->fd.get(), frame.width, frame.height, frame.format.fourcc,
                                 handles_.data(), pitches.data(), offsets.data(), modifiers.data(),
                                 &id_, frame.format.modifier != 0 ? DRM_MODE_FB_MODIFIERS : 0) == 0;
  if (!added) {
    LVDS_LOG(Planes, Debug,
             failure_of(imported ? "drmModeAddFB2WithModifiers" : "drmPrimeFDToHandle"), ", for ",
             frame.width, "x", frame.height, " ", name_of_fourcc(frame.format.fourcc),
             " with a stride of ", stride);
  }
  // The framebuffer holds the memory. Handles are not counted, so two imports could not share one.
  close_handles();
}

void Framebuffer::close_handles() {
  for (const uint32_t handle : std::set(handles_.begin(), handles_.end())) {
    if (handle != 0) drmCloseBufferHandle(card_->fd.get(), handle);
  }
  handles_ = {};
}

void Framebuffer::release() {
  memory_.reset();
  if (id_ != 0) drmModeRmFB(card_->fd.get(), id_);
  close_handles();
}

Timing timing_of(const drmModeModeInfo& mode) {
  return {int64_t{mode.clock} * 1000,
          mode.hdisplay,
          mode.hsync_start - mode.hdisplay,
          mode.hsync_end - mode.hsync_start,
          mode.htotal - mode.hsync_end,
          mode.vdisplay,
          mode.vsync_start - mode.vdisplay,
          mode.vsync_end - mode.vsync_start,
          mode.vtotal - mode.vsync_end,
          (mode.flags & DRM_MODE_FLAG_PHSYNC) != 0,
          (mode.flags & DRM_MODE_FLAG_PVSYNC) != 0};
}

drmModeModeInfo mode_of(const Timing& timing) {
  drmModeModeInfo mode{};
  mode.clock = static_cast<uint32_t>((timing.clock_hz + 500) / 1000);
  mode.hdisplay = timing.width;
  mode.hsync_start = mode.hdisplay + timing.h_front;
  mode.hsync_end = mode.hsync_start + timing.h_sync;
  mode.htotal = mode.hsync_end + timing.h_back;
  mode.vdisplay = timing.height;
  mode.vsync_start = mode.vdisplay + timing.v_front;
  mode.vsync_end = mode.vsync_start + timing.v_sync;
  mode.vtotal = mode.vsync_end + timing.v_back;
  const int64_t pixels = int64_t{mode.htotal} * mode.vtotal;
  mode.vrefresh = static_cast<uint32_t>((timing.clock_hz + pixels / 2) / pixels);
  mode.flags = (timing.hsync_high ? DRM_MODE_FLAG_PHSYNC : DRM_MODE_FLAG_NHSYNC) |
               (timing.vsync_high ? DRM_MODE_FLAG_PVSYNC : DRM_MODE_FLAG_NVSYNC);
  if (timing.syncs_low) mode.flags = 0;  // with no polarity, a DPI port sends no pulses
  mode.type = DRM_MODE_TYPE_USERDEF;
  (std::to_string(timing.width) + "x" + std::to_string(timing.height))
      .copy(mode.name, sizeof mode.name - 1);
  return mode;
}

}  // namespace lvds::ext::kms
