// SPDX-License-Identifier: LGPL-2.1-or-later
// Decides each refresh's recipe. It reads no pixel: a survey tells it what it asks of them.
#pragma once

#include "compose/recipe.h"
#include "panel/panel_config.h"
#include "picture/stages/opc.h"

namespace lvds {

struct Questions {
  bool histogram = false;
  bool fingerprint = false;
  // The fingerprint, like the histogram, comes from a sparse sample. It can miss a small change.
  bool sparse = false;
  // As the recipe will have them.
  bool blend_alpha = false;
  std::optional<ColourMap> colour_map;
};

struct Survey {
  std::optional<Histogram> histogram;
  std::optional<size_t> fingerprint;  // of the frame and its subtitles
};

class Director {
 public:
  // `depth` is what reaches the panel.
  Director(const PanelConfig& config, PixelDepth depth, Warn warn);

  // While the lamp must stay at `full_duty`, OPC rests.
  [[nodiscard]] Questions questions(const Job& job, bool full_duty) const;
  Recipe decide(const Job& job, const Layout& layout, const Survey& survey, bool full_duty);

 private:
  // All that makes a picture look different from the one before.
  struct Look {
    size_t pixels = 0;
    Layout layout;
    Balance balance;

    bool operator==(const Look&) const = default;
  };

  [[nodiscard]] bool uses_opc(const Picture& picture) const;
  [[nodiscard]] bool uses_overdrive(const Picture& picture) const;
  [[nodiscard]] Dither dither_for(const Picture& picture, bool levels_change) const;
  [[nodiscard]] PixelDepth depth_for(const Picture& picture) const;
  [[nodiscard]] std::optional<ColourMap> colour_map_for(const Picture& picture) const;
  double opc_factor(const Job& job, const Survey& survey);
  // The first refresh at which the picture counts as idle.
  std::optional<int64_t> idle_from(const Job& job, const Layout& layout, const Survey& survey);

  const PanelConfig& config_;
  const PixelDepth depth_;
  Warn warn_;
  GreyCurve curve_;
  bool warned_modelled_ = false;

  OpcControl opc_;
  std::optional<Controls> opc_settings_;  // as last used
  double opc_factor_ = 1;
  int64_t opc_refresh_ = 0;
  bool warned_unwired_ = false;

  std::optional<Look> look_;
  int64_t changed_at_ = 0;
};

}  // namespace lvds
