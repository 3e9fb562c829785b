#include "compose/composer.h"

#include <utility>

#include "ext/log.h"

namespace lvds {

Composer::Composer(const PanelConfig& config, const Output& output, Offload offload, Warn warn)
    : profile_(config.profile),
      output_(output),
      offload_(offload),
      director_(config, output.depth, std::move(warn)),
      offloader_(config.profile, output, offload),
      drawer_(config.profile, output) {}

Survey Composer::survey(const Job& job, const Layout& layout, bool full_duty) {
  const VideoFrame& frame = *job.picture.frame;
  // The CPU cannot read a tiled frame, so each counts as a new picture.
  if (frame.format().modifier != 0) return {.fingerprint = frame.serial()};
  Questions questions = director_.questions(job, full_duty);
  questions.sparse = on_plane_ && frame.in_dmabuf() && output_.device.planes() != nullptr;
  return drawer_.survey(job.picture, layout, questions);
}

Drawn Composer::compose(const Job& job, const std::shared_ptr<Slot>& slot, bool full_duty) {
  const Layout layout = layout_of(job.picture, profile_, output_.mounted);
  const bool tiled = job.picture.frame->format().modifier != 0;
  const Recipe recipe =
      director_.decide(job, layout, survey(job, layout, full_duty), full_duty || tiled);

  Offloader::Result offloaded = offloader_.show(job.picture, recipe);
  on_plane_ = offloaded.surface != nullptr;
  if (!reason_ || *reason_ != offloaded.reason) {
    reason_ = std::make_shared<const std::string>(offloaded.reason);
    LVDS_LOG(Planes, Info, "from picture ", job.picture.id, " the video is ",
             on_plane_ ? "on a plane. " : "drawn. ", *reason_);
  }
  Drawn drawn{.surface = std::move(offloaded.surface),
              .opc_factor = recipe.opc_factor,
              .on_plane = on_plane_,
              .route_reason = reason_,
              .changes_at = recipe.changes_at};
  // After a drain the picture is a copy of the sink's own, which is drawn whatever offload says.
  const bool is_copy = !job.picture.frame->is_borrowed() && !job.picture.field;
  if (on_plane_) {
    drawer_.skip();
  } else if (tiled || (offload_ == Offload::Require && !is_copy)) {
    throw settings_error(
        tiled ? "The CPU cannot read this tiled video, and the planes cannot show it. "
              : "offload=require cannot be met. ",
        *reason_, tiled ? " With offload=off, upstream is asked for linear frames." : "");
  } else {
    drawn.changing = drawer_.draw(job, recipe, *slot);
    drawn.surface = {slot, slot->surface.get()};
  }
  drawn.bytes_read = drawer_.bytes_read() - std::exchange(bytes_read_, drawer_.bytes_read());
  return drawn;
}

std::shared_ptr<ext::Surface> Composer::discharge(const Mode& mode, int64_t refresh,
                                                  const std::shared_ptr<Slot>& slot) {
  drawer_.discharge(mode, refresh, *slot);
  return {slot, slot->surface.get()};
}

}  // namespace lvds
