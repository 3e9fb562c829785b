// SPDX-License-Identifier: LGPL-2.1-or-later
// How one field of interlaced video becomes a whole picture, as plain values.
#pragma once

#include <array>
#include <optional>

namespace lvds {

enum class DeinterlaceMethod { Adaptive, Bob };

// What is known of a field from the frame next to its own, its neighbour.
struct FieldContext {
  // Whether it comes between the neighbour's field of the other parity and its own frame's.
  bool between = false;
  bool lone = false;  // its frame's other rows are no field
  // For film: whether the even and the odd rows of the picture to show are the neighbour's.
  std::optional<std::array<bool, 2>> film;

  bool operator==(const FieldContext&) const = default;
};

struct Deinterlacing {
  DeinterlaceMethod method = DeinterlaceMethod::Adaptive;
  int field = 0;  // the even (0) or odd (1) rows
  FieldContext context;

  bool operator==(const Deinterlacing&) const = default;
};

}  // namespace lvds
