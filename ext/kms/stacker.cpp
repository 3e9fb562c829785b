// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/kms/stacker.h"

#include <drm_fourcc.h>
#include <fcntl.h>

#include <algorithm>
#include <cmath>

#include "ext/log.h"

namespace lvds::ext::kms {
namespace {

// More pictures than a decoder's pool has fields.
constexpr int kLongestIdle = 80;
// The two fields of a frame, with subtitles and without.
constexpr size_t kMostConfirmed = 4;

Box whole(int width, int height) {
  return {0, 0, static_cast<double>(width), static_cast<double>(height)};
}

}  // namespace

void Stacker::set_format(uint32_t code, size_t pixel_bytes) {
  fourcc_ = code;
  pixel_bytes_ = pixel_bytes;
  black_.reset();
}

std::shared_ptr<Framebuffer> Stacker::make_buffer(int width, int height) const {
  return std::make_shared<Framebuffer>(route_.card, width, height, fourcc_, pixel_bytes_,
                                       facts_.pitch_pixels);
}

// In the format of drawn buffers, so that no driver needs a mode set between the two.
void Stacker::add_black(Stack& stack, Placing placing, int width, int height) {
  const std::lock_guard lock(mutex_);
  if (!black_ || black_->rows != height) black_ = make_buffer(width, height);
  placing.from = placing.to = whole(width, height);
  stack.add(placing, {fourcc_}, black_);
}

std::unique_ptr<Stack> Stacker::drawable(int width, int height) {
  const auto buffer = make_buffer(width, height);
  auto stack = std::make_unique<Stack>();
  const std::vector<PlaneCaps>& planes = route_.caps.planes;
  // Some drivers run no overlay without their primary plane.
  const auto primary = std::ranges::find_if(planes, &PlaneCaps::primary);
  const bool on_overlay = primary != planes.begin() && primary != planes.end();
  if (on_overlay)
    add_black(*stack, {static_cast<size_t>(primary - planes.begin()), primary->lowest}, width,
              height);
  stack->add({0, on_overlay ? planes[0].highest : planes[0].lowest, whole(width, height),
              whole(width, height)},
             {fourcc_}, buffer);
  stack->data = buffer->data;
  stack->stride = buffer->stride;
  stack->rows = buffer->rows;
  return stack;
}

void Stacker::tidy() {
  imports_.remove_if([](Import& old) { return ++old.idle > kLongestIdle; });
}

std::shared_ptr<Framebuffer> Stacker::import(const DmaFrame& frame) {
  const auto same_plane = [](const DmaFrame::Plane& a, const DmaFrame::Plane& b) {
    return a.id == b.id && a.offset == b.offset && a.stride == b.stride;
  };
  for (auto& [known, buffer, idle] : imports_) {
    if (!std::ranges::equal(known.planes, frame.planes, same_plane) ||
        known.format != frame.format || known.width != frame.width || known.height != frame.height)
      continue;
    idle = 0;
    return buffer;
  }
  // A framebuffer keeps its memory, which the decoder of a new size may need.
  imports_.remove_if([&](const Import& old) { return old.frame.width != frame.width; });
  // Not on a shared descriptor, where closing the handle would close the application's too.
  return imports_.emplace_back(Import{frame, std::make_shared<Framebuffer>(route_.own, frame)})
      .buffer;
}

void Stacker::add_tables(Stack& stack, const ColourTables& tables) {
  if (tables.gamma && tables.gamma != tables_.gamma) {
    std::vector<drm_color_lut> entries;
    entries.reserve(tables.gamma->size());
    for (const uint16_t level : *tables.gamma) entries.push_back({level, level, level, 0});
    gamma_ =
        std::make_shared<Blob>(route_.card, entries.data(), entries.size() * sizeof entries[0]);
  }
  if (tables.matrix && tables.matrix != tables_.matrix) {
    drm_color_ctm ctm{};
    for (size_t i = 0; i < 9; ++i) {  // a sign, and a magnitude with 32 bits of fraction
      const double factor = (*tables.matrix)[i];
      ctm.matrix[i] = std::llround(std::abs(factor) * 0x1p32) | (factor < 0 ? 1ULL << 63 : 0);
    }
    matrix_ = std::make_shared<Blob>(route_.card, &ctm, sizeof ctm);
  }
  tables_ = tables;
  if (tables.gamma) stack.gamma = gamma_;
  if (tables.matrix) stack.matrix = matrix_;
  stack.shape.gamma = stack.gamma != nullptr;
  stack.shape.matrix = stack.matrix != nullptr;
}

// Whether the primary plane has what a drawn buffer would give it.
bool Stacker::keeps_primary(const Stack& stack, const Timing& timing) {
  Stack drawn;
  add_black(drawn, {}, timing.width, timing.height);
  const Stack::Layer& usual = drawn.shape.layers[0];
  return std::ranges::all_of(stack.shape.layers, [&](const Stack::Layer& layer) {
    return !route_.caps.planes[layer.placing.plane].primary ||
           (layer.format == usual.format && layer.stride == usual.stride &&
            layer.placing.to == usual.placing.to);
  });
}

std::unique_ptr<Surface> Stacker::stack(const PlanePlan& plan, const DmaFrame& frame,
                                        const TextLayer& text, const ColourTables& tables,
                                        const Timing& timing) {
  const std::shared_ptr<Framebuffer> video = route_.own ? import(frame) : nullptr;
  if (!video || video->id() == 0) return nullptr;
  auto stack = std::make_unique<Stack>();
  if (plan.black) add_black(*stack, *plan.black, timing.width, timing.height);
  stack->add(plan.video, frame.format, video, frame.planes.back().offset - frame.planes[0].offset);
  if (plan.text && text.surface) {
    stack->add({plan.text->plane,
                plan.text->zpos,
                {0, 0, text.place.width, text.place.height},
                text.place},
               {DRM_FORMAT_ARGB8888}, std::static_pointer_cast<const Framebuffer>(text.surface));
  }
  add_tables(*stack, tables);
  const auto is_same = [&](const auto& known) {
    return known.first == stack->shape && known.second == timing;
  };
  if (std::ranges::any_of(confirmed_, is_same)) return stack;

  // A change of planes must never stop the link. Kms::flip() can give an overlay any new shape, by
  // turning it off first. That cannot be done with the primary plane, so it changes only where a
  // flip will do, and the driver's test tells that only of a running link.
  const bool runs = running_() == timing;
  const bool may_set_mode = facts_.flips_primary || keeps_primary(*stack, timing);
  if (!may_set_mode && !runs && route_.host.real) {
    LVDS_LOG(Planes, Debug, "not trying a new shape of the primary plane until the link runs");
    return nullptr;
  }
  if (!writer_.passes_test(*stack, timing, may_set_mode || !runs)) return nullptr;
  LVDS_LOG(Planes, Debug, "the driver takes ", text_of(stack->shape, route_));
  confirmed_.emplace_front(stack->shape, timing);
  if (confirmed_.size() > kMostConfirmed) confirmed_.pop_back();
  return stack;
}

std::unique_ptr<Surface> Stacker::make_text(int width, int height) {
  try {
    return std::make_unique<Framebuffer>(route_.card, width, height, DRM_FORMAT_ARGB8888, 4,
                                         facts_.pitch_pixels);
  } catch (const Error& error) {
    LVDS_LOG(Planes, Debug, "no buffer for the subtitles (errno ", error.code(),
             "): ", error.what());
    return nullptr;
  }
}

Fd Stacker::allocate(size_t bytes) {
  constexpr uint32_t kRowBytes = 4096;
  drm_mode_create_dumb dumb{
      .height = static_cast<uint32_t>(bytes / kRowBytes + 1), .width = kRowBytes / 4, .bpp = 32};
  if (!route_.own || !route_.own->fd.control(DRM_IOCTL_MODE_CREATE_DUMB, &dumb)) {
    LVDS_LOG(Planes, Debug, failure_of("DRM_IOCTL_MODE_CREATE_DUMB"), ", for ", bytes, " bytes");
    return Fd();
  }
  int fd = -1;
  drmPrimeHandleToFD(route_.own->fd.get(), dumb.handle, DRM_CLOEXEC | DRM_RDWR, &fd);
  drmCloseBufferHandle(route_.own->fd.get(), dumb.handle);
  return Fd(fd);
}

}  // namespace lvds::ext::kms
