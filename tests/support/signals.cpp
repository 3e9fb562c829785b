// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/support/signals.h"

#include <fstream>

#include "power/trace.h"

namespace lvds::test {

Trace::Trace(const std::string& path) {
  std::ifstream in(path);
  read_trace(in, path,
             {[](const SignalSet&) {},
              [&](Micros time, Signal signal, double value) {
                if (first_[signal])
                  changes_[signal].push_back({static_cast<double>(time.count()) / 1000, value});
                if (!first_[signal]) first_[signal] = value;
              }});
}

double Trace::value_at(Signal signal, double ms) const {
  double value = first_[signal].value_or(0);
  for (const Change& change : changes_[signal]) {
    if (change.ms <= ms) value = change.value;
  }
  return value;
}

double Trace::time_of(Signal signal, double value, int nth) const {
  for (const Change& change : changes_[signal]) {
    if (change.value == value && nth-- == 0) return change.ms;
  }
  throw std::runtime_error(cat(name_of(signal), " never becomes ", value));
}

}  // namespace lvds::test
