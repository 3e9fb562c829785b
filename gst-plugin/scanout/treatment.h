// Decides which stages a refresh goes through, and keeps their state from one to the next.
#pragma once

#include "picture/painter.h"
#include "scanout/items.h"

namespace lvds {

class Treatment {
 public:
  Treatment(const Setup& setup, Warn warn);

  // Whether the picture would reach the panel as it is, judged without its pixels.
  [[nodiscard]] bool has_no_work(const Picture& picture) const;
  // Such a picture went out without being painted.
  void skip();

  // Gives the painter the scene, and returns the stages to paint it with. While the lamp must stay
  // at `full_duty`, OPC rests. Fills in all of `drawn` but `changing` and the surface.
  Stages prepare(const Job& job, const Source& frame, const Scene& scene, bool full_duty,
                 Painter& painter, Drawn& drawn);

  // After painting: whether the same picture would look different in the next refresh.
  [[nodiscard]] static bool keeps_changing(const Stages& stages);

 private:
  // All that makes a picture look different from the one before.
  struct Look {
    size_t pixels = 0;
    std::vector<Rect> places;
    std::array<bool, 2> flips{};
    Balance balance;

    bool operator==(const Look&) const = default;
  };

  [[nodiscard]] bool uses_overdrive(const Picture& picture) const;
  [[nodiscard]] Dither dither_for(const Picture& picture, bool levels_change) const;
  [[nodiscard]] PixelDepth depth_for(Dither dither) const;
  OverdriveStage* overdrive_for(const Job& job, int full);
  double opc_factor(const Job& job, Painter& painter);
  double idle_gain(const Job& job, const Source& frame, const Scene& scene, Drawn& drawn);

  const Setup& setup_;
  Warn warn_;
  GreyCurve curve_;
  std::optional<LevelStage> levels_;

  std::optional<OverdriveStage> overdrive_;
  std::optional<Mode> overdrive_mode_;
  bool warned_modelled_ = false;

  OpcControl opc_;
  std::optional<std::pair<double, double>> opc_settings_;  // strength and dimming, as last used
  double opc_factor_ = 1;
  int64_t opc_refresh_ = 0;
  bool warned_unwired_ = false;

  std::optional<Look> look_;
  int64_t changed_at_ = 0;
};

}  // namespace lvds
