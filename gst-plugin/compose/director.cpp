// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/director.h"

#include <cmath>
#include <utility>

#include "power/dimmer.h"

namespace lvds {
namespace {

// An idle picture keeps this much of its light. Only darker pixels rest the cells; a darker lamp
// would not.
constexpr double kIdleLight = 0.2;
constexpr int kRefreshesBetweenLampChecks = 12;

LevelGoal goal_of(const PictureControls& controls, double light_gain) {
  // Colours can be mixed only in light that is known.
  const bool corrected = controls.grey_correction || controls.colour_correction;
  return {corrected ? std::optional(controls.gamma) : std::nullopt, light_gain};
}

bool blends_alpha(const Picture& picture) {
  return !picture.controls.picture.ignore_alpha &&
         GST_VIDEO_INFO_HAS_ALPHA(&picture.frame->format().info);
}

std::optional<Deinterlacing> deinterlacing_of(const Picture& picture) {
  const PictureControls& controls = picture.controls.picture;
  if (!picture.field || !controls.deinterlace) return {};
  return Deinterlacing{controls.deinterlace_method, *picture.field, picture.context};
}

}  // namespace

Director::Director(const PanelConfig& config, PixelDepth depth, Warn warn)
    : config_(config),
      depth_(depth),
      warn_(std::move(warn)),
      curve_(config.profile.optics, depth.bits) {}

bool Director::uses_opc(const Picture& picture) const {
  return opc_for(picture.controls.picture.opc, config_.wired) == Opc::Software;
}

bool Director::uses_overdrive(const Picture& picture) const {
  const Overdrive wanted = picture.controls.picture.overdrive;
  const bool measured = config_.profile.bands[picture.mode.mode.band].overdrive_measured;
  return wanted == Overdrive::Software ||
         (wanted == Overdrive::Auto && measured && !config_.profile.optics.own_overdrive);
}

Dither Director::dither_for(const Picture& picture, bool levels_change) const {
  const Dither wanted = picture.controls.picture.dither;
  // With no signal, a drawing at every refresh would be for nothing.
  if (wanted == Dither::Auto && picture.blank) return Dither::None;
  if (wanted != Dither::Auto) return wanted;
  const ColourSpace& colour = picture.frame->format().colour;
  if (colour.bits <= depth_.bits && !levels_change) return Dither::None;
  // FRC costs a drawing at every refresh, and at 10 bits no one could see what it adds.
  return depth_.bits == 10 ? Dither::Spatial : Dither::Frc;
}

// Without dither a 6-bit link takes the top of 8 bits, so that 6-bit RGB arrives bit for bit.
PixelDepth Director::depth_for(const Picture& picture) const {
  return dither_for(picture, false) == Dither::None && depth_.bits < 8 ? PixelDepth{} : depth_;
}

std::optional<ColourMap> Director::colour_map_for(const Picture& picture) const {
  const PictureControls& controls = picture.controls.picture;
  const std::optional<Chromaticities>& panel = config_.profile.optics.colours;
  if (!controls.colour_correction || !panel) return {};
  return colour_map(picture.frame->format().colour.colours, *panel, controls.gamma);
}

Questions Director::questions(const Job& job, bool full_duty) const {
  const Controls& controls = job.picture.controls;
  const auto what_counts = [](const Controls& of) {
    return std::tie(of.picture.opc_strength, of.dimming, of.picture.logo, of.picture.overlay);
  };
  const bool changed =
      job.fresh || !opc_settings_ || what_counts(controls) != what_counts(*opc_settings_);
  return {.histogram = uses_opc(job.picture) && !full_duty && changed,
          .fingerprint = controls.picture.idle_timeout_s != 0 && (job.fresh || !look_),
          .blend_alpha = blends_alpha(job.picture),
          .colour_map = colour_map_for(job.picture)};
}

double Director::opc_factor(const Job& job, const Survey& survey) {
  const Controls& controls = job.picture.controls;
  if (!config_.wired[Signal::Duty] && !std::exchange(warned_unwired_, true)) {
    warn_(
        "Software OPC raises the pixels, but no PWM or backlight device is wired to lower the "
        "light. Name one in the board file, or apply the duty from panel-stats in the "
        "application.");
  }
  const double strength = controls.picture.opc_strength;
  if (!survey.histogram) return opc_factor_;
  if (!opc_settings_ || opc_settings_->picture.opc_strength != strength) opc_ = {};
  opc_settings_ = controls;

  // Levels here are the video's, before grey correction.
  const LevelGoal goal = goal_of(controls.picture, 1);
  const double least = lowest_opc_factor(config_.profile.backlight, controls.dimming);
  const double floor = 255 * (goal.gamma ? std::pow(least, 1 / *goal.gamma) : curve_.level(least));
  const double seconds =
      static_cast<double>(job.refresh - opc_refresh_) / job.picture.mode.mode.refresh_hz();
  opc_refresh_ = job.refresh;
  const double clip = opc_.next(*survey.histogram, strength, floor, seconds) / 255;
  return opc_factor_ =
             std::clamp(goal.gamma ? std::pow(clip, *goal.gamma) : curve_.light(clip), least, 1.0);
}

std::optional<int64_t> Director::idle_from(const Job& job, const Layout& layout,
                                           const Survey& survey) {
  const PictureControls& controls = job.picture.controls.picture;
  if (controls.idle_timeout_s == 0) {
    look_.reset();
    return {};
  }
  const Look look{survey.fingerprint.value_or(look_.value_or(Look{}).pixels), layout,
                  controls.balance};
  if (std::exchange(look_, look) != look) changed_at_ = job.refresh;
  const double refreshes = controls.idle_timeout_s * job.picture.mode.mode.refresh_hz();
  return changed_at_ + std::max<int64_t>(1, std::llround(refreshes));
}

Recipe Director::decide(const Job& job, const Layout& layout, const Survey& survey,
                        bool full_duty) {
  const Picture& picture = job.picture;
  const PictureControls& controls = picture.controls.picture;
  Recipe recipe{.layout = layout,
                .deinterlacing = deinterlacing_of(picture),
                .blend_alpha = blends_alpha(picture),
                .scale_method = controls.scale_method,
                .balance = controls.balance,
                .colour_map = colour_map_for(picture),
                .overdrive = uses_overdrive(picture),
                .depth = depth_for(picture)};
  // Black has nothing to measure, and its overlay would be clipped.
  if (uses_opc(picture) && !full_duty && !picture.blank) {
    recipe.follows_picture = true;
    recipe.opc_factor = opc_factor(job, survey);
  } else {
    opc_settings_.reset();
  }
  double idle = 1;
  if (const auto from = idle_from(job, layout, survey); from && job.refresh >= *from) {
    idle = controls.idle_action == IdleAction::Dim ? kIdleLight : 0;
  } else {
    recipe.changes_at = from;
  }
  // A still picture is looked at again until the lamp may be lowered.
  if (uses_opc(picture) && full_duty) recipe.changes_at = job.refresh + kRefreshesBetweenLampChecks;

  const LevelGoal goal = goal_of(controls, idle / recipe.opc_factor);
  if (LevelStage::has_work(curve_, goal)) recipe.levels = goal;
  recipe.dither =
      idle == 0 ? Dither::None : dither_for(picture, recipe.levels || recipe.colour_map);

  const Profile& profile = config_.profile;
  if (recipe.overdrive && !profile.bands[picture.mode.mode.band].overdrive_measured &&
      !std::exchange(warned_modelled_, true)) {
    warn_(cat("The overdrive tables of ", profile.name,
              " are modelled, not measured, and may overshoot. "
              "`lvds-panel overdrive` makes tables from measured response times."));
  }
  return recipe;
}

}  // namespace lvds
