// SPDX-License-Identifier: LGPL-2.1-or-later
// The control signals of a panel, by the names that traces and board files use.
#pragma once

#include <array>
#include <cstddef>
#include <string>

namespace lvds {

enum class Signal {
  // Wires
  Vdd,
  Vgl,
  Vaa,
  Vgh,
  Xao,
  Data,
  InverterPower,
  Backlight,
  LvdsSelect,
  BitSelect,
  Odsel,
  OpcEnable,
  Aging,
  NoSignalPattern,
  LampStatus,
  // Reals
  Duty,
  AnalogDuty,
  PwmHz,
  RefreshHz,
  ClockHz,
  Frame,
};

inline constexpr std::array kSignalNames{"vdd",
                                         "vgl",
                                         "vaa",
                                         "vgh",
                                         "xao",
                                         "data",
                                         "inverter_power",
                                         "backlight",
                                         "lvds_select",
                                         "bit_select",
                                         "odsel",
                                         "opc_enable",
                                         "aging",
                                         "no_signal_pattern",
                                         "lamp_status",
                                         "duty",
                                         "analog_duty",
                                         "pwm_hz",
                                         "refresh_hz",
                                         "clock_hz",
                                         "frame"};
inline constexpr size_t kSignalCount = kSignalNames.size();

// The pins that choose how the panel works; they may be driven only while it has power.
inline constexpr std::array kOptionPins{Signal::LvdsSelect, Signal::BitSelect,
                                        Signal::Odsel,      Signal::OpcEnable,
                                        Signal::Aging,      Signal::NoSignalPattern};

constexpr const char* name_of(Signal signal) { return kSignalNames[static_cast<size_t>(signal)]; }
constexpr bool is_wire(Signal signal) { return signal < Signal::Duty; }

constexpr std::array<Signal, kSignalCount> all_signals() {
  std::array<Signal, kSignalCount> signals{};
  for (size_t i = 0; i < kSignalCount; ++i) signals[i] = static_cast<Signal>(i);
  return signals;
}

// The signal's name as a key of a board file.
inline std::string key_of(Signal signal) {
  std::string key = name_of(signal);
  for (char& letter : key) letter = letter == '_' ? '-' : letter;
  return key;
}

template <typename T>
class PerSignal {
 public:
  T& operator[](Signal signal) { return values_[static_cast<size_t>(signal)]; }
  const T& operator[](Signal signal) const { return values_[static_cast<size_t>(signal)]; }

 private:
  std::array<T, kSignalCount> values_{};
};

using SignalSet = PerSignal<bool>;

}  // namespace lvds
