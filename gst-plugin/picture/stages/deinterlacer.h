// SPDX-License-Identifier: LGPL-2.1-or-later
// Makes a whole picture of a field: woven where it is still or film, and interpolated where it
// moves. Rows are made in bands as the scaler comes to them, and are kept for further refreshes.
#pragma once

#include <atomic>
#include <mutex>

#include "picture/fields.h"
#include "picture/stages/field_plane.h"

namespace lvds {

class Deinterlacer {
 public:
  // The picture, in the frame's own format, with no row made yet. `neighbour` is null, or has the
  // frame's format and size.
  Source begin(const Source& frame, const Source* neighbour, int field,
               const FieldContext& context);
  // For the same picture, whose frames have been mapped anew.
  void resume(const Source& frame, const Source* neighbour);
  // From any number of threads at once.
  void make_rows(int first, int end);

 private:
  struct Plane {
    FieldPlane own;
    FieldPlane neighbour;
    double across;       // of its samples for each of the first plane's
    bool halved;         // it has a row for two of the first plane's
    ptrdiff_t step;      // between samples that move together
    size_t offset;       // in the picture
    ptrdiff_t pitch;     // between its pixels, in samples; 0 for chroma, whose edges are soft
    uint16_t pair_mask;  // a byte for each of two samples, set unless it is chroma among luma
  };
  struct Band {
    std::mutex making;
    std::atomic<bool> made = false;
  };
  struct Work;

  [[nodiscard]] FieldRows rows_around(const Plane& plane, int y) const;
  void make_row(const Plane& plane, int y, Work& work);
  void make_band(int band);

  std::vector<Plane> planes_;
  bool history_ = false;
  int field_ = 0;
  FieldContext context_;
  std::vector<Band> bands_;
  Aligned<uint8_t> picture_;
};

}  // namespace lvds
