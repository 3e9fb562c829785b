// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/composer.h"

#include <utility>

#include "ext/log.h"

namespace lvds {

Composer::Composer(const PanelConfig& config, const Output& output, Offload offload, Warn warn)
    : profile_(config.profile),
      output_(output),
      offload_(offload),
      warn_(std::move(warn)),
      director_(config, output.depth, warn_),
      offloader_(config, output, offload),
      drawer_(config.profile, output) {}

Survey Composer::survey(const Job& job, const Layout& layout, bool full_duty) {
  const VideoFrame& frame = *job.picture.frame;
  // The CPU cannot read a tiled frame, so each counts as a new picture.
  if (frame.format().modifier != 0) return {.fingerprint = frame.serial()};
  Questions questions = director_.questions(job, full_duty);
  questions.sparse = on_plane_ && frame.in_dmabuf() && output_.device.planes() != nullptr;
  return drawer_.survey(job.picture, layout, questions);
}

void Composer::tell_route(const Picture& picture, const Offloader::Result& result) {
  if (reason_parts_.first == result.reason && reason_parts_.second == result.approximations) return;
  reason_parts_ = {std::string(result.reason), result.approximations};
  std::string text(result.reason);
  bool is_news = false;
  for (const char* approximation : result.approximations) {
    text += cat(" ", approximation);
    if (holds(warned_, approximation)) continue;
    warned_.push_back(approximation);
    is_news = true;
  }
  if (!result.approximations.empty()) {
    text +=
        picture.frame->format().modifier != 0
            ? " With offload=off, upstream is asked for linear frames, which the CPU draws exactly."
            : " With offload=exact, the CPU draws the exact picture.";
  }
  if (is_news) warn_(text);
  LVDS_LOG(Planes, Info, "from picture ", picture.id, " the video is ",
           result.surface ? "on a plane. " : "drawn. ", text);
  reason_ = std::make_shared<const std::string>(std::move(text));
}

Drawn Composer::compose(const Job& job, const std::shared_ptr<Slot>& slot, bool full_duty) {
  const Layout layout = layout_of(job.picture, profile_, output_.mounted);
  const bool tiled = job.picture.frame->format().modifier != 0;
  const Recipe recipe =
      director_.decide(job, layout, survey(job, layout, full_duty), full_duty || tiled);

  Offloader::Result offloaded = offloader_.show(job.picture, recipe, slot);
  on_plane_ = offloaded.surface != nullptr;
  tell_route(job.picture, offloaded);
  Drawn drawn{.surface = std::move(offloaded.surface),
              .opc_factor = recipe.opc_factor,
              .on_plane = on_plane_,
              .copied = offloaded.copied,
              .route_reason = reason_,
              .changes_at = recipe.changes_at};
  // After a drain the picture is a copy of the sink's own, which may be drawn whatever offload
  // says.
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
  const uint64_t bytes_read = drawer_.bytes_read() + offloader_.bytes_read();
  drawn.bytes_read = bytes_read - std::exchange(bytes_read_, bytes_read);
  return drawn;
}

std::shared_ptr<ext::Surface> Composer::discharge(const Mode& mode, int64_t refresh,
                                                  const std::shared_ptr<Slot>& slot) {
  drawer_.discharge(mode, refresh, *slot);
  return {slot, slot->surface.get()};
}

}  // namespace lvds
