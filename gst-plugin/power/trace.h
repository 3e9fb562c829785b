// SPDX-License-Identifier: LGPL-2.1-or-later
// The control signals as a Value Change Dump, written and read.
#pragma once

#include <functional>
#include <istream>

#include "panel/profile.h"

namespace lvds {

// Watches the signals as they change, as a panel would.
class SignalListener {
 public:
  virtual ~SignalListener() = default;
  virtual void on_signal(Micros now, Signal signal, double value) = 0;
  virtual void on_end(Micros now) = 0;
};

class TraceWriter {
 public:
  explicit TraceWriter(const SignalSet& signals) : signals_(signals) {}

  // The text that starts the file, with each signal's first value.
  [[nodiscard]] std::string header(const PerSignal<double>& initial) const;
  // The text to append; none for a signal that is not traced.
  std::string change(Micros now, Signal signal, double value);

 private:
  SignalSet signals_;
  Micros stamped_{0};
};

struct TraceListener {
  std::function<void(const SignalSet&)> declared;
  std::function<void(Micros, Signal, double)> changed;
};

// Reads a dump of any timescale, and passes over signals with other names. Returns its last time.
Micros read_trace(std::istream& in, const std::string& file, const TraceListener& listener);

}  // namespace lvds
