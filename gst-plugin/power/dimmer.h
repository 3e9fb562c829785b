// SPDX-License-Identifier: LGPL-2.1-or-later
// The duty of a lit backlight: follows the user's dimming smoothly, inside the lamp's rules.
#pragma once

#include "panel/profile.h"

namespace lvds {

struct Dimming {
  double percent = 100;
  bool deep = false;
  double opc_factor = 1;  // follows at once, because the pixels change with it
};

// The least OPC factor that the duty can follow at this dimming.
double lowest_opc_factor(const BacklightRules& rules, double dimming_percent);

class Dimmer {
 public:
  explicit Dimmer(const BacklightRules& rules) : rules_(rules) {}

  // The duty to strike the lamp with. Times count from lamp_lit(), which follows.
  double strike(const Dimming& wanted);
  void lamp_lit(Micros now);
  void lamp_off(Micros now);

  double duty(Micros now, const Dimming& wanted);

  // When duty() must be called again, if the wanted stays.
  [[nodiscard]] std::optional<Micros> deadline() const { return deadline_; }
  // Neither held at full duty nor on its way to the wanted.
  [[nodiscard]] bool settled() const { return settled_; }
  [[nodiscard]] bool holds_full_duty(Micros now) const;

  // The deep-dimming recovery that a successor owes if this process ends now. It changes only a few
  // times a spell, so that it can be kept on disk, and errs on the long side between those.
  [[nodiscard]] Micros debt() const { return debt_; }
  void inherit_debt(Micros debt) { owed_ = debt_ = debt; }

 private:
  void account(Micros now);
  double floor_at(Micros now, const Dimming& wanted);
  [[nodiscard]] double with_opc(const Dimming& wanted) const;

  BacklightRules rules_;
  Micros lit_at_{0};
  Micros last_{0};
  double glide_ = 100;
  std::optional<Micros> deep_since_;
  Micros owed_{0};  // time above the deep range that must pass before it is entered again
  Micros debt_{0};
  bool lit_ = false;
  std::optional<Micros> deadline_;
  bool settled_ = false;
};

}  // namespace lvds
