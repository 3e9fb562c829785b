// Carries a recipe out on the display's planes and tables, or says why the CPU has to.
#pragma once

#include "compose/display_tables.h"
#include "compose/drawer.h"

#include "compose/plane_plan.h"
#include "compose/text_plane.h"

namespace lvds {

class Offloader {
 public:
  struct Result {
    std::shared_ptr<ext::Surface> surface;  // null where the picture has to be drawn
    std::string_view reason;                // until the next call
  };

  Offloader(const Profile& profile, const Output& output, Offload wanted);

  Result show(const Picture& picture, const Recipe& recipe);

 private:
  // Each gives a reason, or null.
  [[nodiscard]] const char* work_for_cpu(const Picture& picture, const Recipe& recipe) const;
  [[nodiscard]] const char* work_beyond_tables(const PlaneRequest& request,
                                               const Recipe& recipe) const;
  ext::ColourTables tables_for(const Picture& picture, const Recipe& recipe);

  const Rect panel_;
  const Output output_;
  const Offload wanted_;
  ext::Planes* const planes_;
  const GreyCurve curve_;
  TextPlane text_;
  GammaGoal gamma_goal_;
  std::shared_ptr<const std::vector<uint16_t>> gamma_;
  std::optional<PlaneRequest> request_;
  PlaneChoice choice_;
  uint64_t retry_from_ = 0;  // after a refusal, the id of the picture to try again with
};

}  // namespace lvds
