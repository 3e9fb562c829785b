// Carries a recipe out on the display's planes and tables, or says why the CPU has to.
#pragma once

#include "compose/display_tables.h"
#include "compose/drawer.h"
#include "compose/plane_plan.h"
#include "compose/text_plane.h"
#include "ext/courier.h"

namespace lvds {

class Offloader {
 public:
  struct Result {
    std::shared_ptr<ext::Surface> surface;  // null where the picture has to be drawn
    std::string reason;
  };

  Offloader(const Profile& profile, const Output& output, Offload wanted);

  Result show(const Picture& picture, const Recipe& recipe);

 private:
  [[nodiscard]] std::string work_for_cpu(const Picture& picture, const Recipe& recipe) const;
  [[nodiscard]] std::string work_beyond_tables(const PlaneRequest& request,
                                               const Recipe& recipe) const;
  ext::ColourTables tables_for(const Picture& picture, const Recipe& recipe);
  std::shared_ptr<ext::Surface> holding(std::unique_ptr<ext::Surface> surface,
                                        const Picture& picture);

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
  // The presenting thread is the last to hold a frame, and must not run its owner's code.
  std::shared_ptr<ext::Courier> releaser_;
};

}  // namespace lvds
