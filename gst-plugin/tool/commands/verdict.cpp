// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/commands/verdict.h"

#include "power/trace.h"
#include "simulator/signal_check.h"

namespace lvds::tool {
namespace {

// A damaged capture may have another mode in every refresh.
constexpr size_t kMostModes = 64;

}  // namespace

TraceVerdict judge_trace(std::istream& in, const std::string& file, const Profile& profile,
                         Micros rise, bool from_own_start) {
  TraceVerdict verdict;
  std::optional<SignalCheck> check;
  SignalSet present;
  PerSignal<double> levels;
  bool active = false;
  bool was_off = false;
  const auto selected = [&](Signal pin) -> std::optional<bool> {
    if (!present[pin]) return {};
    return (levels[pin] != 0) == profile.pin_on_level[pin];
  };
  const auto declared = [&](const SignalSet& traced) {
    const SignalSet has = profile.signals();
    for (const Signal signal : all_signals()) {
      present[signal] = traced[signal] && has[signal];
      if (present[signal]) verdict.signals.emplace_back(name_of(signal));
    }
    check.emplace(profile, present, rise);
  };
  const auto changed = [&](Micros now, Signal signal, double value) {
    if (signal == Signal::Vdd && value == 0) was_off = true;
    if (from_own_start && present[Signal::Vdd] && !was_off && is_wire(signal)) return;
    check->change(now, signal, value);
    levels[signal] = value;
    active = active || (is_wire(signal) && present[signal] && value != 0);
    if (signal == Signal::ClockHz && value >= 1 && value <= 1e9 && !verdict.clock_hz) {
      verdict.clock_hz = static_cast<int64_t>(value);
    }
    if (signal == Signal::RefreshHz && value > 0 && verdict.rates_hz.size() < kMostModes &&
        !holds(verdict.rates_hz, value)) {
      verdict.rates_hz.push_back(value);
    }
    if (signal != Signal::Data || value == 0) return;
    if (const auto jeida = selected(Signal::LvdsSelect)) {
      verdict.mapping = *jeida ? Mapping::Jeida : Mapping::Vesa;
    }
    verdict.ten_bits = selected(Signal::BitSelect);
  };
  verdict.length = read_trace(in, file, {declared, changed});
  check->finish(verdict.length);
  verdict.violations = check->take();
  if (!active)
    verdict.violations.push_back({"no-activity", "none of the panel's lines ever goes high"});
  return verdict;
}

CaptureJudge::CaptureJudge(const Profile& profile, const Link& link, const LinkWiring& wiring,
                           int64_t clock_hz, OnPicture on_picture)
    : on_picture_(std::move(on_picture)),
      receiver_(profile, link, wiring, clock_hz,
                [this](const ReceivedRefresh& refresh) { judge(refresh); }) {
  receiver_.allow_late_start();
}

bool CaptureJudge::add(const Violation& broken) {
  for (Finding& known : findings) {
    if (known.violation.rule != broken.rule) continue;
    ++known.refreshes;
    return false;
  }
  findings.push_back({broken, refreshes, 1});
  return true;
}

void CaptureJudge::judge(const ReceivedRefresh& refresh) {
  last_picture.reset();
  if (refresh.truncated && refreshes > 0) {
    truncated = true;
    return;
  }
  bool notable = refreshes == 0;
  for (const Violation& broken : refresh.violations) notable = add(broken) || notable;
  if (refresh.mode && refresh.has_picture) {
    const auto known = std::find_if(modes.begin(), modes.end(),
                                    [&](const ModeRun& run) { return run.mode == refresh.mode; });
    if (known != modes.end()) {
      ++known->refreshes;
    } else if (modes.size() < kMostModes) {
      modes.push_back({*refresh.mode, 1});
    }
  }
  if (refresh.has_picture) {
    last_picture = refreshes;
    on_picture_(refreshes, notable);
  }
  ++refreshes;
}

void CaptureJudge::finish() {
  receiver_.flush();
  if (refreshes == 0) add({"no-refresh", "the capture holds no whole refresh"});
}

}  // namespace lvds::tool
