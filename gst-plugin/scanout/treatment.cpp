#include "scanout/treatment.h"

#include <cmath>

#include "control/dimmer.h"

namespace lvds {
namespace {

// An idle picture keeps this much of its light. Only darker pixels rest the cells; a darker lamp
// would not.
constexpr double kIdleLight = 0.2;
constexpr int kRefreshesBetweenLampChecks = 12;

LevelGoal goal_of(const PictureControls& controls, double light_gain) {
  return {controls.grey_correction ? std::optional(controls.gamma) : std::nullopt, light_gain};
}

// Of the whole frame, so that the two fields of a still picture count as one.
size_t pixels_of(const Source& frame, const std::vector<Overlay>& overlays) {
  size_t hash = fingerprint(frame);
  for (const auto& [pixels, stride, place] : overlays) {
    hash = hash * 31 + fingerprint(pixels, stride, size_t{4} * place.width, place.height);
  }
  return hash;
}

}  // namespace

Treatment::Treatment(const Setup& setup, Warn warn)
    : setup_(setup), warn_(std::move(warn)), curve_(setup.profile.optics, setup.depth.bits) {}

bool Treatment::uses_overdrive(const Picture& picture) const {
  const Overdrive wanted = picture.controls.picture.overdrive;
  const bool measured = setup_.profile.bands[picture.mode.mode.band].overdrive_measured;
  return wanted == Overdrive::Software ||
         (wanted == Overdrive::Auto && measured && !setup_.profile.optics.own_overdrive);
}

Dither Treatment::dither_for(const Picture& picture, bool levels_change) const {
  const Dither wanted = picture.controls.picture.dither;
  if (wanted != Dither::Auto) return wanted;
  const ColourSpace& colour = picture.frame->format().colour;
  if (colour.bits <= setup_.depth.bits && !levels_change) return Dither::None;
  // FRC costs a drawing at every refresh, and at 10 bits no one could see what it adds.
  return setup_.depth.bits == 10 ? Dither::Spatial : Dither::Frc;
}

// Without dither a 6-bit link takes the top of 8 bits, so that 6-bit RGB arrives bit for bit.
PixelDepth Treatment::depth_for(Dither dither) const {
  return dither == Dither::None && setup_.depth.bits < 8 ? PixelDepth{} : setup_.depth;
}

bool Treatment::has_no_work(const Picture& picture) const {
  const PictureControls& controls = picture.controls.picture;
  return !uses_overdrive(picture) && setup_.opc_for(controls.opc) != Opc::Software &&
         !LevelStage::has_work(curve_, goal_of(controls, 1)) &&
         dither_for(picture, false) == Dither::None && controls.idle_timeout_s == 0 &&
         controls.balance == Balance{} && !picture.frame->format().colour.needs_tone_map();
}

void Treatment::skip() {
  overdrive_.reset();
  opc_settings_.reset();
  look_.reset();
}

OverdriveStage* Treatment::overdrive_for(const Job& job, int full) {
  if (!uses_overdrive(job.picture)) {
    overdrive_.reset();
    return nullptr;
  }
  const Profile& profile = setup_.profile;
  const Mode& mode = job.picture.mode.mode;
  if (!overdrive_ || overdrive_->full() != full) {
    overdrive_.emplace(profile.width, profile.height, full);
    overdrive_mode_.reset();
  }
  if (overdrive_mode_ != mode) {
    overdrive_mode_ = mode;
    const Band& band = profile.bands[mode.band];
    // Setup::check() has made sure of one or the other.
    overdrive_->set_table(band.overdrive.value_or(
        modelled_table(profile.optics.grey_to_grey_ms.value_or(1), mode.refresh_hz())));
    if (!band.overdrive_measured && !std::exchange(warned_modelled_, true)) {
      warn_(cat("The overdrive tables of ", profile.name,
                " are modelled, not measured, and may overshoot. "
                "`lvds-panel overdrive` makes tables from measured response times."));
    }
  }
  overdrive_->begin(job.fresh);
  return &*overdrive_;
}

double Treatment::opc_factor(const Job& job, Painter& painter) {
  const Controls& controls = job.picture.controls;
  if (!setup_.wired[Signal::Duty] && !std::exchange(warned_unwired_, true)) {
    warn_(
        "Software OPC raises the pixels, but no PWM or backlight device is wired to lower the "
        "light. Name one in the board file, or apply the duty from panel-stats in the "
        "application.");
  }
  const std::pair settings{controls.picture.opc_strength, controls.dimming};
  if (!job.fresh && settings == opc_settings_) return opc_factor_;
  if (!opc_settings_ || opc_settings_->first != settings.first) opc_ = {};
  opc_settings_ = settings;

  // Levels here are the video's, before grey correction.
  const LevelGoal goal = goal_of(controls.picture, 1);
  const double least = lowest_opc_factor(setup_.profile.backlight, controls.dimming);
  const double floor = 255 * (goal.gamma ? std::pow(least, 1 / *goal.gamma) : curve_.level(least));
  const double seconds =
      static_cast<double>(job.refresh - opc_refresh_) / job.picture.mode.mode.refresh_hz();
  opc_refresh_ = job.refresh;
  const double clip = opc_.next(painter.histogram(), settings.first, floor, seconds) / 255;
  return opc_factor_ =
             std::clamp(goal.gamma ? std::pow(clip, *goal.gamma) : curve_.light(clip), least, 1.0);
}

double Treatment::idle_gain(const Job& job, const Source& frame, const Scene& scene, Drawn& drawn) {
  const PictureControls& controls = job.picture.controls.picture;
  if (controls.idle_timeout_s == 0) {
    look_.reset();
    return 1;
  }
  Look look{job.fresh || !look_ ? pixels_of(frame, scene.overlays) : look_->pixels,
            {scene.source.crop, scene.target},
            {scene.flip_x, scene.flip_y},
            scene.balance};
  for (const Overlay& overlay : scene.overlays) look.places.push_back(overlay.place);
  if (look != look_) changed_at_ = job.refresh;
  look_ = std::move(look);
  const int64_t idle_at =
      changed_at_ + std::max<int64_t>(1, std::llround(controls.idle_timeout_s *
                                                      job.picture.mode.mode.refresh_hz()));
  if (job.refresh >= idle_at) return controls.idle_action == IdleAction::Dim ? kIdleLight : 0;
  drawn.changes_at = idle_at;
  return 1;
}

Stages Treatment::prepare(const Job& job, const Source& frame, const Scene& scene, bool full_duty,
                          Painter& painter, Drawn& drawn) {
  const PictureControls& controls = job.picture.controls.picture;
  const PixelDepth depth = depth_for(dither_for(job.picture, false));
  painter.set_scene(scene, depth);

  const bool wants_opc = setup_.opc_for(controls.opc) == Opc::Software;
  if (wants_opc && !full_duty) {
    drawn.opc_factor = opc_factor(job, painter);
  } else {
    opc_settings_.reset();
  }
  const double idle = idle_gain(job, frame, scene, drawn);
  // A still picture is looked at again until the lamp may be lowered.
  if (wants_opc && full_duty) drawn.changes_at = job.refresh + kRefreshesBetweenLampChecks;
  const LevelGoal goal = goal_of(controls, idle / drawn.opc_factor);
  const int full = full_level(depth.bits);

  Stages stages;
  if (LevelStage::has_work(curve_, goal)) {
    if (!levels_ || !levels_->serves(goal, full)) levels_.emplace(curve_, goal, full);
    stages.levels = &*levels_;
  }
  stages.overdrive = overdrive_for(job, full);
  stages.dither = idle == 0 ? Dither::None : dither_for(job.picture, stages.levels != nullptr);
  stages.refresh = job.refresh;
  return stages;
}

bool Treatment::keeps_changing(const Stages& stages) {
  return stages.dither == Dither::Frc ||
         (stages.overdrive != nullptr && stages.overdrive->unsettled());
}

}  // namespace lvds
