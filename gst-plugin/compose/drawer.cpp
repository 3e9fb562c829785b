// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/drawer.h"

#include <utility>

#include "compose/paint_into.h"
#include "ext/log.h"
#include "simd/cpu.h"

namespace lvds {
namespace {

size_t with_overlays(size_t hash, const std::vector<Overlay>& overlays) {
  for (const auto& [pixels, stride, place] : overlays) {
    hash = hash * 31 + fingerprint(pixels, stride, size_t{4} * place.width, place.height);
    for (const int side : {place.x, place.y, place.width, place.height}) hash = hash * 31 + side;
  }
  return hash;
}

Rect whole_of(const VideoFrame& frame) {
  return {0, 0, frame.layout().width, GST_VIDEO_INFO_FIELD_HEIGHT(&frame.layout())};
}

}  // namespace

Drawer::Drawer(const Profile& profile, const Output& output)
    : profile_(profile),
      output_(output),
      curve_(profile.optics, output.depth.bits),
      painter_(profile.width, profile.height, output.threads),
      scenes_(profile) {
  LVDS_LOG(Negotiation, Info, "the CPU draws with ", vector_unit().name, " code, on ",
           painter_.workers(), " threads");
}

Scene SceneMaker::without_source(const Picture& picture, const Layout& layout,
                                 const std::optional<ColourMap>& colour_map) {
  return {.target = layout.target,
          .flip_x = layout.turn.flip_x,
          .flip_y = layout.turn.flip_y,
          .balance = picture.controls.picture.balance,
          .overlays = subtitles.place(*picture.frame, layout.overlays, panel),
          .colour_map = colour_map};
}

Scene SceneMaker::open(const Picture& picture, const Recipe& recipe) {
  const Layout& layout = recipe.layout;
  const Rect part = intersect(filtered_part(panel, layout.crop, layout.turn, layout.target),
                              whole_of(*picture.frame));
  Scene scene = without_source(picture, layout, recipe.colour_map);
  scene.scale_method = recipe.scale_method;
  source.open(*picture.frame, picture.neighbour.get(),
              {recipe.deinterlacing, recipe.blend_alpha, layout.turn.transpose, part, layout.crop},
              scene);
  return scene;
}

// Of the whole frame, so that the two fields of a still picture count as one.
Survey Drawer::survey(const Picture& picture, const Layout& layout, const Questions& questions) {
  Survey survey;
  if (!questions.histogram && !questions.fingerprint) return survey;
  const FrameSource::Closing closing(scenes_.source);
  FrameReader& reader = scenes_.source.reader();
  const VideoFrame& frame = *picture.frame;
  const Use use{.alpha = questions.blend_alpha};
  const bool reads_all = questions.fingerprint && !questions.sparse;
  Scene scene = scenes_.without_source(picture, layout, questions.colour_map);
  scene.source = reads_all ? reader.open(frame, use, whole_of(frame)) : reader.peek(frame, use);
  scene.source.crop = layout.crop;
  if (reads_all) survey.fingerprint = with_overlays(fingerprint(scene.source), scene.overlays);
  if (reads_all && !questions.histogram) return survey;

  Sampler& sampler = sampler_ ? *sampler_ : sampler_.emplace();
  const size_t bytes = sampler.take(scene, layout.turn.transpose, scenes_.panel);
  bytes_sampled_ += reader.uncached() ? bytes : 0;
  if (questions.histogram) survey.histogram = sampler.histogram();
  if (questions.fingerprint && !reads_all) {
    survey.fingerprint = with_overlays(sampler.fingerprint(), scene.overlays);
  }
  return survey;
}

OverdriveStage& Drawer::overdrive_for(const Job& job, int full) {
  const Mode& mode = job.picture.mode.mode;
  if (!overdrive_ || overdrive_->full() != full) {
    overdrive_.emplace(profile_.width, profile_.height, full);
    overdrive_mode_.reset();
  }
  if (std::exchange(overdrive_mode_, mode) != mode) {
    // OpenPanel::check() has made sure of one or the other.
    overdrive_->set_table(profile_.bands[mode.band].overdrive.value_or(
        modelled_table(profile_.optics.grey_to_grey_ms.value_or(1), mode.refresh_hz())));
  }
  overdrive_->begin(job.fresh);
  return *overdrive_;
}

// Keeping levels costs memory traffic, so it is done only where the last picture was drawn twice.
Levels Drawer::levels_for(const Job& job, const Recipe& recipe) {
  const Layout& layout = recipe.layout;
  const decltype(drawn_) now{job.picture.id,      layout.crop,          layout.turn,
                             layout.target,       recipe.deinterlacing, recipe.blend_alpha,
                             recipe.scale_method, recipe.balance,       recipe.colour_map,
                             recipe.depth.bits};
  const bool is_same = std::exchange(drawn_, now) == now;
  const bool pays = std::exchange(was_repeated_, is_same) || is_same;
  return kept_ = is_same && kept_ != Levels::Pass ? Levels::Reuse
                 : pays                           ? Levels::Keep
                                                  : Levels::Pass;
}

Stages Drawer::stages_of(const Job& job, const Recipe& recipe) {
  const int full = full_level(recipe.depth.bits);
  Stages stages{.dither = recipe.dither, .refresh = job.refresh};
  if (recipe.levels) {
    if (!levels_ || !levels_->serves(*recipe.levels, full))
      levels_.emplace(curve_, *recipe.levels, full);
    stages.levels = &*levels_;
  }
  if (recipe.overdrive) {
    stages.overdrive = &overdrive_for(job, full);
  } else {
    overdrive_.reset();
  }
  return stages;
}

Canvas Drawer::canvas_in(Slot& slot, const Mode& mode, RasterPhase phase) {
  if (!writer_ || writer_mode_ != mode) {
    writer_ = std::make_unique<RowWriter>(profile_, output_.wire, mode, painter_.workers());
    writer_mode_ = mode;
  }
  if (!slot.surface || slot.row_bytes != writer_->row_bytes() ||
      slot.surface->rows != writer_->rows()) {
    slot = {};
    slot = {output_.device.make_surface(writer_->row_bytes(), writer_->rows()),
            writer_->row_bytes(),
            {}};
  }
  const Canvas canvas{slot.surface->data, slot.surface->stride, phase};
  if (const std::pair needed{mode, phase}; slot.blanking != needed) {
    writer_->write_blanking(canvas);
    slot.blanking = needed;
  }
  return canvas;
}

bool Drawer::draw(const Job& job, const Recipe& recipe, Slot& slot) {
  const FrameSource::Closing closing(scenes_.source);
  Scene scene = scenes_.open(job.picture, recipe);
  scene.levels = levels_for(job, recipe);
  painter_.set_scene(std::move(scene), recipe.depth);
  const Stages stages = stages_of(job, recipe);
  const bool odd = profile_.rsds && job.refresh % 2 != 0;
  const Canvas canvas = canvas_in(slot, job.picture.mode.mode, {.odd = odd});
  paint_into(painter_, stages, *writer_, canvas);
  return stages.dither == Dither::Frc ||
         (stages.overdrive != nullptr && stages.overdrive->unsettled());
}

void Drawer::discharge(const Mode& mode, int64_t refresh, Slot& slot) {
  const Canvas canvas = canvas_in(slot, mode, {.odd = refresh % 2 != 0, .discharge = true});
  const std::vector<uint32_t> black(profile_.width);
  for (int y = 0; y < profile_.height; ++y) writer_->write_row(canvas, y, black, 0);
}

}  // namespace lvds
