// SPDX-License-Identifier: LGPL-2.1-or-later
// The duty that each `brightness` of a backlight-class device gives, which is seldom proportional.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace lvds::ext {

enum class CurveKind { Auto, Linear, Cie1931 };

struct BrightnessRules {
  CurveKind curve = CurveKind::Auto;  // Auto asks the device tree, and then the driver's `scale`
  double least_percent = 0;           // a coarse table is not rounded past these
  double most_percent = 100;
};

class BrightnessCurve {
 public:
  // `folder` is the device's in sysfs.
  BrightnessCurve(const std::string& folder, const BrightnessRules& rules);

  [[nodiscard]] double percent_at(int64_t level) const;
  // The level with the nearest duty; 0 only for a duty of 0. Throws where none is within the rules.
  [[nodiscard]] int64_t level_for(double percent) const;

 private:
  std::string folder_;
  BrightnessRules rules_;
  int64_t most_;
  std::vector<uint32_t> table_;  // evenly spread over the levels, with straight lines between
};

}  // namespace lvds::ext
