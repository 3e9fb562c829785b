// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/display_tables.h"

#include <algorithm>
#include <cmath>

#include "wire/lane_bits.h"

namespace lvds {
namespace {

// The byte that the encoder must be given, for the panel to take it as `level`.
unsigned for_encoder(unsigned level, const WireFormat& wire) {
  unsigned fed = 0;
  for (int bit = 0; bit < 8; ++bit) {
    for (int sent = 0; sent < 8; ++sent) {
      if (colour_position(wire.encoder, 8, 0, sent) ==
          colour_position(wire.link.mapping, 8, 0, bit))
        fed |= (level >> bit & 1) << sent;
    }
  }
  return fed;
}

}  // namespace

std::vector<uint16_t> gamma_table(const GammaGoal& goal, const GreyCurve& curve,
                                  const WireFormat& wire, int size) {
  std::vector<uint16_t> table(size);
  // OPC may need a new table for each frame, so the gain is raised to its power only once.
  const double gain = std::pow(goal.levels.value_or(LevelGoal{}).light_gain, 1 / curve.gamma());
  for (int i = 0; i < size; ++i) {
    double level = std::clamp(i / (size - 1.0) + goal.brightness, 0.0, 1.0);
    if (const auto& levels = goal.levels) {
      const double encoded =
          levels->gamma ? std::pow(level, *levels->gamma / curve.gamma()) : curve.encoded(level);
      level = curve.level_of_encoded(encoded * gain);
    }
    table[i] =
        static_cast<uint16_t>(goal.cures_mapping ? 257 * for_encoder(std::lround(255 * level), wire)
                                                 : std::lround(65535 * level));
  }
  return table;
}

std::optional<std::array<double, 9>> balance_matrix(const ColourSpace& colour, Balance balance) {
  balance.brightness = 0;
  if (balance == Balance{}) return {};
  const LevelMatrix matrix =
      level_matrix({.kr = colour.kr, .kb = colour.kb}, balance, full_level(8));
  std::array<double, 9> factors{};
  for (size_t i = 0; i < factors.size(); ++i)
    factors[i] = std::ldexp(matrix.factors[i / 3][i % 3], -matrix.shift);
  return factors;
}

}  // namespace lvds
