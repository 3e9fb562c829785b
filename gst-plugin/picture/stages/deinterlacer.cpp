// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/deinterlacer.h"

#include <algorithm>
#include <cstring>

#include "picture/stages/slanted_edges.h"

namespace lvds {
namespace {

constexpr int kBandRows = 8;
constexpr size_t kMargin = 32;  // of no motion, before a row

size_t stride_for(const FieldPlane& plane) {
  return (std::max(plane.samples(), kShortestFieldRow) * plane.format.bytes + 63) / 64 * 64;
}

std::vector<Component*> components_of(Source& source) {
  std::vector<Component*> all;
  all.reserve(source.components.size() + 1);
  for (Component& component : source.components) all.push_back(&component);
  if (source.alpha) all.push_back(&*source.alpha);
  return all;
}

// The rows of a plane that is narrower than a vector, in `storage`.
FieldRows widened(FieldRows rows, size_t row_bytes, std::vector<uint8_t>& storage) {
  constexpr size_t kStride = 2 * kShortestFieldRow;
  storage.assign(10 * kStride, 0);
  uint8_t* next = storage.data();
  for (const uint8_t** row :
       {&rows.above[0], &rows.above[1], &rows.below[0], &rows.below[1], &rows.woven_above,
        &rows.woven, &rows.woven_below, &rows.other_woven, &rows.old_above, &rows.old_below}) {
    std::memcpy(next, *row, row_bytes);
    *row = next;
    next += kStride;
  }
  return rows;
}

}  // namespace

// One thread's rows.
struct Deinterlacer::Work {
  explicit Work(size_t samples) : widest(samples) {}

  size_t widest;
  size_t size = padded(static_cast<int>(widest));
  Aligned<int16_t> motion = Aligned<int16_t>(size);
  Aligned<int16_t> of_first = Aligned<int16_t>(size);  // spread, in the first plane's last row
  Aligned<int16_t> least = Aligned<int16_t>(size);
  Aligned<int16_t> spread = Aligned<int16_t>(size);
  std::vector<uint8_t> narrow;
  SlantedEdges edges{widest};
};

void Deinterlacer::resume(const Source& frame, const Source* neighbour) {
  Source own = frame;
  Source other = neighbour != nullptr ? *neighbour : frame;
  const std::vector<Component*> ours = components_of(own);
  const std::vector<Component*> theirs = components_of(other);
  history_ = neighbour != nullptr;
  planes_.clear();
  size_t offset = 0;
  for (size_t c = 0; c < ours.size(); ++c) {
    const Component& component = *ours[c];
    const auto shares = [&](const Plane& plane) { return plane.own.data == component.data; };
    if (std::any_of(planes_.begin(), planes_.end(), shares)) continue;
    const FieldPlane plane(own, component);
    const double across = component.x.scale * component.format.word_bytes / plane.format.bytes;
    const ptrdiff_t pitch = c == 0 || !own.colour.yuv ? std::lround(across) : 0;
    const auto pair_mask =
        static_cast<uint16_t>(pitch == 2 ? 0xFF << component.format.shift : 0xFFFF);
    // The fourth byte of packed RGB may hold anything, and must not count as motion of the others.
    planes_.push_back({plane, FieldPlane(other, *theirs[c]), across, component.y.scale < 1,
                       across == 4 ? 4 : 1, offset, pitch, pair_mask});
    offset += stride_for(plane) * plane.rows;
  }
  picture_.resize(offset);
}

Source Deinterlacer::begin(const Source& frame, const Source* neighbour, int field,
                           const FieldContext& context) {
  resume(frame, neighbour);
  field_ = field;
  context_ = context;
  const auto count = static_cast<size_t>((planes_[0].own.rows + kBandRows - 1) / kBandRows);
  if (bands_.size() != count) bands_ = std::vector<Band>(count);
  for (Band& band : bands_) band.made.store(false, std::memory_order_relaxed);

  Source picture = frame;
  for (Component* component : components_of(picture)) {
    const Plane& plane = *std::find_if(planes_.begin(), planes_.end(), [&](const Plane& one) {
      return one.own.data == component->data;
    });
    component->data = &picture_[plane.offset];
    component->stride = static_cast<ptrdiff_t>(stride_for(plane.own));
  }
  return picture;
}

FieldRows Deinterlacer::rows_around(const Plane& plane, int y) const {
  const FieldPlane& own = plane.own;
  const FieldPlane& other = plane.neighbour;
  return {{own.row(y - 1), own.row(y - 3)},
          {own.row(y + 1), own.row(y + 3)},
          own.row(y - 2),
          own.row(y),
          own.row(y + 2),
          other.row(y),
          other.row(y - 1),
          other.row(y + 1),
          context_.between};
}

void Deinterlacer::make_row(const Plane& plane, int y, Work& work) {
  const FieldPlane& own = plane.own;
  if (y >= own.rows) return;
  uint8_t* out = &picture_[plane.offset + y * stride_for(own)];
  if (context_.film || y % 2 == field_ || own.end - own.top < 2) {
    const bool borrowed = context_.film && (*context_.film)[y % 2];
    std::memcpy(out, (borrowed ? plane.neighbour : own).row(y), own.row_bytes);
    return;
  }
  FieldRows rows = rows_around(plane, y);
  if (own.samples() < kShortestFieldRow) rows = widened(rows, own.row_bytes, work.narrow);
  const size_t count = std::max(own.samples(), kShortestFieldRow);
  int16_t* motion = &work.motion[kMargin];
  measure_motion(rows, own.format, history_, count, motion);
  std::fill_n(motion + count, kMargin, 0);

  // Colour moves wherever brightness does, even where its own few samples do not show it.
  const bool first = &plane == planes_.data();
  const int16_t* of_first = work.of_first.data();
  int16_t* least = work.least.data();
  if (!first && plane.across < 1) {
    for (size_t x = 0; x < count; ++x) least[x] = of_first[2 * x];
  } else if (!first && plane.across > 1) {
    for (size_t x = 0; x < count; ++x) least[x] = of_first[x / 2];
  }
  int16_t* spread = (first ? work.of_first : work.spread).data();
  spread_motion(motion, plane.step,
                first               ? nullptr
                : plane.across == 1 ? of_first
                                    : least,
                count, spread);
  std::fill_n(spread + count, kMargin, 0);
  const Slant slant = plane.pitch > 0
                          ? work.edges.find(rows, own.format, count, plane.pitch, plane.pair_mask)
                          : Slant{};
  fill_row(rows, own.format, spread, slant, count, out);
}

void Deinterlacer::make_band(int band) {
  size_t widest = 2 * kShortestFieldRow;
  for (const Plane& plane : planes_) widest = std::max(widest, plane.own.samples());
  thread_local std::optional<Work> kept;
  Work& work = kept && kept->widest == widest ? *kept : kept.emplace(widest);
  // Of each four rows, the first two have the chroma rows of their fields.
  for (int y = band * kBandRows; y < (band + 1) * kBandRows; ++y) {
    for (const Plane& plane : planes_) {
      if (!plane.halved || y % 4 < 2) make_row(plane, plane.halved ? y / 2 + y % 2 : y, work);
    }
  }
}

void Deinterlacer::make_rows(int first, int end) {
  const int last = std::min((end - 1) / kBandRows, static_cast<int>(bands_.size()) - 1);
  for (int index = first / kBandRows; index <= last; ++index) {
    Band& band = bands_[index];
    if (band.made.load(std::memory_order_acquire)) continue;
    const std::lock_guard lock(band.making);
    if (!band.made.load(std::memory_order_relaxed)) make_band(index);
    band.made.store(true, std::memory_order_release);
  }
}

}  // namespace lvds
