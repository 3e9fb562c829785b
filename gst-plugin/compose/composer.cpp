#include "compose/composer.h"

#include "picture/input/dma_frame.h"

namespace lvds {
namespace {

constexpr uint64_t kPicturesBetweenImports = 60;

// The frame stays out of its pool for as long as the device shows it.
struct DirectSurface {
  std::shared_ptr<const VideoFrame> frame;
  std::unique_ptr<ext::Surface> surface;
};

}  // namespace

Composer::Composer(const Hookup& hookup, const Output& output, Warn warn)
    : profile_(hookup.profile),
      output_(output),
      director_(hookup, output.depth, std::move(warn)),
      drawer_(hookup.profile, output) {}

std::shared_ptr<ext::Surface> Composer::scan_out_directly(const Picture& picture,
                                                          const Recipe& recipe) {
  const VideoFrame& frame = *picture.frame;
  const WireFormat& wire = output_.wire;
  const Rect panel{0, 0, profile_.width, profile_.height};
  if (wire.lanes || wire.encoder != Mapping::Auto || wire.wiring.moves_pixels() || picture.field ||
      picture.id < import_from_ || recipe.layout.turn != Orientation{} ||
      frame.crop().width != panel.width || frame.crop().height != panel.height ||
      recipe.layout.target != panel || recipe.levels || recipe.overdrive ||
      recipe.dither != Dither::None || recipe.balance != Balance{} || recipe.blend_alpha ||
      recipe.colour_map || frame.format().colour.needs_tone_map() ||
      gst_buffer_get_video_overlay_composition_meta(frame.buffer()) != nullptr) {
    return nullptr;
  }
  const std::optional<ext::DmaFrame> described = dma_frame_of(frame);
  if (!described) return nullptr;
  const auto direct = std::make_shared<DirectSurface>(
      DirectSurface{picture.frame, output_.device.import(*described, picture.mode.timing)});
  if (direct->surface) return {direct, direct->surface.get()};
  import_from_ = picture.id + kPicturesBetweenImports;
  return nullptr;
}

Drawn Composer::compose(const Job& job, const std::shared_ptr<Slot>& slot, bool full_duty) {
  const Layout layout = layout_of(job.picture, profile_, output_.mounted);
  const Survey survey = drawer_.survey(job.picture, layout, director_.questions(job, full_duty));
  const Recipe recipe = director_.decide(job, layout, survey, full_duty);

  Drawn drawn{.surface = scan_out_directly(job.picture, recipe),
              .opc_factor = recipe.opc_factor,
              .changes_at = recipe.changes_at};
  drawn.zero_copy = drawn.surface != nullptr;
  if (drawn.zero_copy) {
    drawer_.skip();
  } else {
    drawn.changing = drawer_.draw(job, recipe, *slot);
    drawn.surface = {slot, slot->surface.get()};
  }
  return drawn;
}

std::shared_ptr<ext::Surface> Composer::discharge(const Mode& mode, int64_t refresh,
                                                  const std::shared_ptr<Slot>& slot) {
  drawer_.discharge(mode, refresh, *slot);
  return {slot, slot->surface.get()};
}

}  // namespace lvds
