#include "compose/drawer.h"

#include <utility>

#include "compose/paint_into.h"

namespace lvds {
namespace {

// Lets go of the frame on every way out.
struct Reading {
  explicit Reading(FrameReader& used) : reader(used) {}
  ~Reading() { reader.close(); }
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;
  FrameReader& reader;
};

// Of the whole frame, so that the two fields of a still picture count as one.
size_t pixels_of(const Source& frame, const std::vector<Overlay>& overlays) {
  size_t hash = fingerprint(frame);
  for (const auto& [pixels, stride, place] : overlays) {
    hash = hash * 31 + fingerprint(pixels, stride, size_t{4} * place.width, place.height);
    for (const int side : {place.x, place.y, place.width, place.height}) hash = hash * 31 + side;
  }
  return hash;
}

}  // namespace

Drawer::Drawer(const Profile& profile, const Output& output)
    : profile_(profile),
      output_(output),
      curve_(profile.optics, output.depth.bits),
      painter_(profile.width, profile.height, output.threads) {}

Scene Drawer::scene_of(const Picture& picture, const Source& frame, const Layout& layout) {
  Scene scene{picture.field ? field_of(frame, *picture.field) : frame,
              layout.target,
              layout.turn.flip_x,
              layout.turn.flip_y,
              picture.controls.picture.balance,
              subtitles_.place(*picture.frame, layout.text_area, layout.text_turn)};
  if (layout.turn.transpose) {
    if (std::exchange(transposed_id_, picture.id) != picture.id) {
      transposed_ = transposed(scene.source, transposed_samples_);
    }
    scene.source = transposed_;
  }
  return scene;
}

Survey Drawer::survey(const Picture& picture, const Layout& layout, const Questions& questions) {
  Survey survey;
  if (!questions.histogram && !questions.fingerprint) return survey;
  const Reading reading(reader_);
  const Source frame = reader_.open(*picture.frame);
  const Scene scene = scene_of(picture, frame, layout);
  if (questions.fingerprint) survey.fingerprint = pixels_of(frame, scene.overlays);
  if (questions.histogram) {
    painter_.set_scene(scene, questions.depth);
    survey.histogram = painter_.histogram();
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
    // Connection::check() has made sure of one or the other.
    overdrive_->set_table(profile_.bands[mode.band].overdrive.value_or(
        modelled_table(profile_.optics.grey_to_grey_ms.value_or(1), mode.refresh_hz())));
  }
  overdrive_->begin(job.fresh);
  return *overdrive_;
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
  const Reading reading(reader_);
  const Source frame = reader_.open(*job.picture.frame);
  painter_.set_scene(scene_of(job.picture, frame, recipe.layout), recipe.depth);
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
