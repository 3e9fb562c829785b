// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/lines/brightness_curve.h"

#include <algorithm>
#include <cmath>
#include <fstream>

#include "ext/error.h"
#include "ext/host_panel.h"
#include "ext/sysfs.h"

namespace lvds::ext {
namespace {

// CIE 1931: the luminance for a lightness, both of 0 to 1.
double luminance(double lightness) {
  return lightness <= 0.08 ? lightness / 9.033 : std::pow((lightness + 0.16) / 1.16, 3);
}

}  // namespace

BrightnessCurve::BrightnessCurve(const std::string& folder, const BrightnessRules& rules)
    : folder_(folder),
      rules_(rules),
      most_(std::max<int64_t>(1, read_number(folder + "/max_brightness"))) {
  if (rules.curve == CurveKind::Auto) {
    table_ = tree_cells(folder + "/device", "brightness-levels");
    if (table_.size() < 2 || *std::ranges::max_element(table_) == 0) table_.clear();
    std::string scale;
    std::ifstream(folder + "/scale") >> scale;
    // With no table, the one curve that Linux's drivers make by themselves is CIE 1931.
    rules_.curve = scale == "non-linear" ? CurveKind::Cie1931 : CurveKind::Linear;
  }
  static_cast<void>(level_for(rules.most_percent));
}

double BrightnessCurve::percent_at(int64_t level) const {
  const auto most = static_cast<double>(most_);
  const auto at = static_cast<double>(level);
  if (!table_.empty()) {
    const double place = at / most * static_cast<double>(table_.size() - 1);
    const size_t below = std::min(static_cast<size_t>(place), table_.size() - 2);
    const double high =
        100 * std::lerp(table_[below], table_[below + 1], place - static_cast<double>(below)) /
        *std::ranges::max_element(table_);
    // A board whose PWM is inverted lists a falling table.
    return table_.front() > table_.back() ? 100 - high : high;
  }
  if (rules_.curve == CurveKind::Linear) return 100 * at / most;
  return 100 * luminance(at / (most + 1)) / luminance(most / (most + 1));
}

int64_t BrightnessCurve::level_for(double percent) const {
  if (percent <= 0) return 0;
  int64_t low = 1;
  int64_t high = most_;
  while (high - low > 1) {
    const int64_t middle = (low + high) / 2;
    (percent_at(middle) < percent ? low : high) = middle;
  }
  // A device that is only on or off has no duty to keep. The slack is under a fine table's step.
  constexpr double kSlack = 0.05;
  const bool low_fits =
      percent_at(low) >= std::min(percent, rules_.least_percent) - kSlack && percent_at(low) > 0;
  const bool high_fits = percent_at(high) <= rules_.most_percent + kSlack || most_ == 1;
  if (!low_fits && !high_fits) {
    throw Error(EINVAL,
                folder_ +
                    " has no brightness with a duty in the lamp's range. Give its driver more "
                    "brightness-levels, or correct duty-percent in the board file.");
  }
  const bool low_is_nearer = percent - percent_at(low) < percent_at(high) - percent;
  return !high_fits || (low_fits && low_is_nearer) ? low : high;
}

}  // namespace lvds::ext
