// SPDX-License-Identifier: LGPL-2.1-or-later
// Carries a recipe out on the display's planes and tables, or says why the CPU has to draw it.
#pragma once

#include <atomic>
#include <list>

#include "compose/display_tables.h"
#include "compose/drawer.h"
#include "compose/text_plane.h"
#include "planes/plane_plan.h"

namespace lvds {

class Offloader {
 public:
  struct Result {
    std::shared_ptr<ext::Surface> surface;  // null where the picture has to be drawn
    std::string_view reason;                // until the next call
    bool copied = false;
    std::vector<const char*> approximations;  // how it differs from the drawn picture
  };

  Offloader(const PanelConfig& config, const Output& output, Offload wanted);

  Result show(const Picture& picture, const Recipe& recipe, const std::shared_ptr<Slot>& slot);
  // From any thread: whether the planes' scaler will show this frame's fields as they are.
  [[nodiscard]] bool scales_fields(const Picture& picture) const {
    return prefers_scaler(picture) && scaled_last_field_;
  }
  [[nodiscard]] uint64_t bytes_read() const { return source_.bytes_read(); }

 private:
  struct Attempt {
    PlaneRequest request;
    PlaneChoice choice;
    uint64_t retry_from = 0;  // after a refusal, the id of the picture to try again with
  };

  // Each gives a reason, or null.
  [[nodiscard]] const char* lack_of_planes(const Picture& picture) const;
  const char* work_for_cpu(const Picture& picture, const Recipe& recipe, Result& result) const;
  [[nodiscard]] const char* work_beyond_tables(const PlaneRequest& request,
                                               const Recipe& recipe) const;

  [[nodiscard]] bool prefers_scaler(const Picture& picture) const;
  ext::ColourTables tables_for(const Picture& picture, const Recipe& recipe);
  Attempt& attempt_for(const PlaneRequest& request);
  // Each sets the result's surface, or else its reason. With a `field`, only that one is shown.
  bool stack(const Picture& picture, const Recipe& recipe, ext::DmaFrame& frame,
             std::optional<int> field, const std::shared_ptr<Slot>& copy, Result& result);
  bool show_directly(const Picture& picture, const Recipe& recipe, std::optional<int> field,
                     Result& result);
  bool show_copy(const Picture& picture, const Recipe& recipe, std::optional<int> field,
                 const std::shared_ptr<Slot>& slot, Result& result);

  const Rect panel_;
  const Output output_;
  const Offload wanted_;
  const bool exact_ = wanted_ == Offload::Exact;
  ext::Planes* const planes_;
  ext::CardCaps card_;
  std::vector<ext::PlaneFormat> formats_;
  const GreyCurve curve_;
  TextPlane text_;
  FrameSource source_;
  GammaGoal gamma_goal_;
  std::shared_ptr<const std::vector<uint16_t>> gamma_;
  std::list<Attempt> attempts_;  // the latest first
  std::atomic<bool> scaled_last_field_ = true;
};

}  // namespace lvds
