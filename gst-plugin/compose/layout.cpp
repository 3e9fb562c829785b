#include "compose/layout.h"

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

Rect target_of(const Picture& picture, const Profile& profile, const Orientation& turn) {
  const PictureControls& controls = picture.controls.picture;
  const Rect area =
      controls.area.empty() ? Rect{0, 0, profile.width, profile.height} : controls.area;
  if (!controls.force_aspect_ratio) return area;
  const Rect& crop = picture.frame->crop();
  const auto& info = picture.frame->format().info;
  const double shape = static_cast<double>(crop.width) * info.par_n / info.par_d / crop.height;
  return fit((turn.transpose ? 1 / shape : shape) / profile.pixel_aspect(), area);
}

}  // namespace

Layout layout_of(const Picture& picture, const Profile& profile, Direction mounted) {
  const PictureControls& controls = picture.controls.picture;
  const Orientation mounting =
      orientation_of(controls.mounting == Direction::Auto ? mounted : controls.mounting);
  // A tag says how the camera was held, which is nothing to the text.
  const bool by_tag = controls.direction == Direction::Auto;
  const Orientation turn =
      combined(orientation_of(by_tag ? picture.tagged : controls.direction), mounting);
  const Orientation text_turn = by_tag ? mounting : turn;
  const Rect target = target_of(picture, profile, turn);
  return {turn, target, text_turn,
          text_turn.transpose == turn.transpose ? target : target_of(picture, profile, text_turn)};
}

}  // namespace lvds
