// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/stages/gamut.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

using Vector = std::array<double, 3>;
using Matrix = std::array<Vector, 3>;

// From XYZ to the cone responses in which the eye adapts to a white.
constexpr Matrix kBradford{
    {{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};

Vector times(const Matrix& matrix, const Vector& vector) {
  Vector result{};
  for (size_t i = 0; i < 9; ++i) result[i / 3] += matrix[i / 3][i % 3] * vector[i % 3];
  return result;
}

Matrix inverse(const Matrix& m) {
  Matrix result{};
  for (size_t i = 0; i < 9; ++i) {
    const auto at = [&](size_t down, size_t across) {
      return m[(i % 3 + down) % 3][(i / 3 + across) % 3];
    };
    result[i / 3][i % 3] = at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1);
  }
  const double determinant = times(result, {m[0][0], m[1][0], m[2][0]})[0];
  for (size_t i = 0; i < 9; ++i) result[i / 3][i % 3] /= determinant;
  return result;
}

Vector xyz_of(const std::array<double, 2>& colour) {
  return {colour[0], colour[1], 1 - colour[0] - colour[1]};
}

Matrix columns_of(const Chromaticities& colours) {
  Matrix matrix{};
  for (size_t i = 0; i < 9; ++i) matrix[i / 3][i % 3] = xyz_of(colours[i % 3])[i / 3];
  return matrix;
}

// From linear RGB to XYZ, by SMPTE RP 177 but for a factor.
Matrix to_xyz(const Chromaticities& colours) {
  Matrix matrix = columns_of(colours);
  const Vector shares = times(inverse(matrix), xyz_of(colours[3]));
  for (size_t i = 0; i < 9; ++i) matrix[i / 3][i % 3] *= shares[i % 3];
  return matrix;
}

}  // namespace

bool holds_white(const Chromaticities& colours) {
  const Matrix unmix = inverse(columns_of(colours));
  for (const auto& white : {colours[3], kBt709Colours[3]}) {
    for (const double share : times(unmix, xyz_of(white))) {
      if (!std::isfinite(share) || share < 0.01) return false;
    }
  }
  return true;
}

ColourMap colour_map(const Chromaticities& video, const Chromaticities& panel, double gamma) {
  const Vector from = times(kBradford, xyz_of(video[3]));
  const Vector to = times(kBradford, xyz_of(kBt709Colours[3]));
  const auto shown = [&](const Vector& light) {
    Vector cones = times(kBradford, times(to_xyz(video), light));
    for (size_t i = 0; i < 3; ++i) cones[i] *= to[i] / from[i];
    return times(inverse(to_xyz(panel)), times(inverse(kBradford), cones));
  };
  const double brightest = std::ranges::max(shown({1, 1, 1}));
  ColourMap map{.gamma = gamma};
  for (size_t column = 0; column < 3; ++column) {
    Vector primary{};
    primary[column] = 1 / brightest;
    const Vector light = shown(primary);
    for (size_t row = 0; row < 3; ++row) map.mix[3 * row + column] = static_cast<float>(light[row]);
  }
  return map;
}

}  // namespace lvds
