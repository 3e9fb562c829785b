// SPDX-License-Identifier: LGPL-2.1-or-later
// A recipe's colour stages as the two tables of a display controller: its CTM, then its GAMMA_LUT.
#pragma once

#include "compose/recipe.h"
#include "ext/planes.h"
#include "wire/row_writer.h"

namespace lvds {

// What a gamma table is to do, in this order.
struct GammaGoal {
  double brightness = 0;
  std::optional<LevelGoal> levels;
  bool cures_mapping = false;

  bool operator==(const GammaGoal&) const = default;
};

std::vector<uint16_t> gamma_table(const GammaGoal& goal, const GreyCurve& curve,
                                  const WireFormat& wire, int size);

// From R, G and B to the same, by rows: all of the balance but its brightness. Nothing for no
// change.
std::optional<std::array<double, 9>> balance_matrix(const ColourSpace& colour, Balance balance);

}  // namespace lvds
