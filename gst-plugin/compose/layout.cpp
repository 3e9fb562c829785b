// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/layout.h"

#include <algorithm>
#include <cmath>

namespace lvds {
namespace {

Orientation orientation_of(Direction direction) {
  switch (direction) {
    case Direction::Right:
      return {.transpose = true, .flip_x = true};
    case Direction::Half:
      return {.flip_x = true, .flip_y = true};
    case Direction::Left:
      return {.transpose = true, .flip_y = true};
    case Direction::Mirror:
      return {.flip_x = true};
    case Direction::Flip:
      return {.flip_y = true};
    case Direction::Diagonal:
      return {.transpose = true};
    case Direction::OtherDiagonal:
      return {.transpose = true, .flip_x = true, .flip_y = true};
    default:
      return {};
  }
}

Orientation mounting_of(const PictureControls& controls, Direction mounted) {
  return orientation_of(controls.mounting == Direction::Auto ? mounted : controls.mounting);
}

// Keeps `share` of one side, about its middle.
void narrow(double& start, double& size, double share) {
  start += size * (1 - share) / 2;
  size *= share;
}

// In whole chroma samples, as planes need them.
void cut(int& start, int& size, double from, double share, int step) {
  const auto whole = [&](double part) {
    return step * static_cast<int>(std::lround(part * size / step));
  };
  const int both = std::min(whole(1 - share), (size - 1) / step * step);
  start += std::min(whole(from), both);
  size -= both;
}

Rect crop_of(const VideoFrame& frame, const ActiveArea& part) {
  const GstVideoFormatInfo* format = frame.format().info.finfo;
  Rect crop = frame.crop();
  cut(crop.x, crop.width, part.x, part.width, 1 << format->w_sub[1]);
  cut(crop.y, crop.height, part.y, part.height, 1 << format->h_sub[1]);
  return crop;
}

}  // namespace

// A tag says how the camera was held, which is nothing to the text.
Orientation text_turn_of(const PictureControls& controls, Direction mounted) {
  return combined(orientation_of(controls.direction), mounting_of(controls, mounted));
}

Layout layout_of(const Picture& picture, const Profile& profile, Direction mounted) {
  const PictureControls& controls = picture.controls.picture;
  const Rect area =
      controls.area.empty() ? Rect{0, 0, profile.width, profile.height} : controls.area;
  const auto in_pixels = [&](double aspect, const Orientation& turn) {
    return (turn.transpose ? 1 / aspect : aspect) / profile.pixel_aspect();
  };
  const Direction direction =
      controls.direction == Direction::Auto ? picture.tagged : controls.direction;
  Layout layout{.turn = combined(orientation_of(direction), mounting_of(controls, mounted)),
                .target = area,
                .overlays = {text_turn_of(controls, mounted),
                             area,
                             {controls.logo, controls.overlay},
                             mounting_of(controls, mounted)}};
  ActiveArea part = controls.active_format ? picture.active : ActiveArea{};
  if (controls.force_aspect_ratio) {
    // Text is drawn for the whole frame, so it is placed as if nothing were cropped.
    const double whole = picture.frame->aspect();
    layout.overlays.text_area = fit(in_pixels(whole, layout.overlays.text_turn), area);
    const double shape = in_pixels(whole * part.width / part.height, layout.turn);
    const double too_wide = shape * area.height / area.width;
    if (controls.fit == Fit::Contain) {
      layout.target = fit(shape, area);
    } else if ((too_wide > 1) != layout.turn.transpose) {
      narrow(part.x, part.width, std::min(too_wide, 1 / too_wide));
    } else {
      narrow(part.y, part.height, std::min(too_wide, 1 / too_wide));
    }
  }
  narrow(part.x, part.width, 1 - controls.overscan_percent / 50);
  narrow(part.y, part.height, 1 - controls.overscan_percent / 50);
  layout.crop = crop_of(*picture.frame, part);
  if (picture.blank) layout.target = {};
  return layout;
}

}  // namespace lvds
