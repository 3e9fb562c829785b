// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/fpga/cosim/probe.h"

#include <algorithm>
#include <cmath>

#include "simulator/signal_check.h"

namespace lvds::test {

Probe::Probe(Profile profile, const Link& link, int64_t clock_hz)
    : profile_(std::move(profile)), link_(link), clock_hz_(clock_hz) {
  link_.framing = Framing::Raster;
  for (size_t bits = 0; bits < spread_.size(); ++bits) {
    for (int lane = 0; lane < 5; ++lane) spread_[bits] |= uint64_t{bits >> lane & 1} << 7 * lane;
  }
}

void Probe::sample(double now_ms, const Wires& wires) {
  if (wires.pins != pins_) take_pins(now_ms, wires.pins);
  const int lanes = link_.lanes();
  const unsigned all = (1U << lanes) - 1;
  const uint64_t older = spread_[all] * 0x3F;
  for (int port = 0; port < profile_.ports; ++port) {
    unsigned bits = wires.lanes >> port * lanes & all;
    if (crossed) bits = (bits & ~6U) | (bits >> 1 & 2) | (~bits << 1 & 4);
    words_[port] = (words_[port] & older) << 1 | spread_[bits];
  }
  clock_slots_ = (clock_slots_ << 1 | (wires.clock_lane ? 1 : 0)) & 0x7F;
  ++bits_since_word_;
  if (clock_slots_ == 0b1100011) return take_words(now_ms);
  if (bits_since_word_ < 7) return;
  bits_since_word_ = 7;
  if (receiver_) feed(true);
  if (receiver_) changes_.push_back({now_ms, Signal::Data, 0});
  receiver_.reset();
  if ((pins_ & 1) == 0 && (wires.lanes != 0 || wires.clock_lane))
    findings_.require(false, "unpowered-lane", "a lane is driven at ", now_ms, " ms with VDD off");
}

void Probe::take_pins(double now_ms, uint16_t pins) {
  const unsigned changed = pins ^ std::exchange(pins_, pins);
  for (size_t bit = 0; bit < kPinSignals.size(); ++bit) {
    if ((changed >> bit & 1) != 0)
      changes_.push_back({now_ms, kPinSignals[bit], static_cast<double>(pins >> bit & 1)});
  }
}

void Probe::take_words(double now_ms) {
  if (!receiver_) {
    changes_.push_back({now_ms, Signal::Data, 1});
    starts_ms_.clear();
    pixels_ = 0;
    receiver_ = std::make_unique<Receiver>(
        profile_, link_, LinkWiring{}, clock_hz_, [this](const ReceivedRefresh& refresh) {
          for (const Violation& broken : refresh.violations)
            findings_.require(false, refresh.truncated ? "cut-short" : broken.rule.c_str(),
                              broken.detail);
          if (starts_ms_.empty()) return;
          if (refresh.mode && !refresh.truncated)
            changes_.push_back({starts_ms_.front(), Signal::RefreshHz, refresh.mode->refresh_hz()});
          starts_ms_.erase(starts_ms_.begin());
        });
  }
  bits_since_word_ = 0;
  for (int port = 0; port < profile_.ports; ++port) {
    const uint64_t word = words_[port];
    const auto* bytes = reinterpret_cast<const uint8_t*>(&word);
    bytes_.insert(bytes_.end(), bytes, bytes + link_.word_bytes());
    if ((word & kDe) == 0) continue;
    if (pixels_ == 0) {
      picture_ = {now_ms, 0, (pins_ & 4) != 0};
      starts_ms_.push_back(now_ms);
    }
    picture_.digest = digest_after(picture_.digest, word);
    if (++pixels_ < int64_t{profile_.width} * profile_.height) continue;
    pictures.push_back(picture_);
    pixels_ = 0;
  }
  if (bytes_.size() >= 16384) feed(false);
}

void Probe::feed(bool ends) {
  receiver_->feed(bytes_);
  bytes_.clear();
  if (ends) receiver_->flush();
}

std::string Probe::broken_rules(double now_ms) const {
  const auto micros = [](double ms) { return Micros(std::llround(ms * 1000)); };
  SignalSet present;
  for (const Signal signal : kPinSignals) present[signal] = profile_.signals()[signal];
  present[Signal::Data] = present[Signal::RefreshHz] = true;
  SignalCheck check(profile_, present);
  std::vector<Change> changes = changes_;
  std::stable_sort(changes.begin(), changes.end(),
                   [](const Change& a, const Change& b) { return a.ms < b.ms; });
  for (const Change& change : changes) check.change(micros(change.ms), change.signal, change.value);
  check.finish(micros(now_ms));
  std::vector<Violation> broken = check.take();
  for (const Violation& own : Findings(findings_).take()) broken.push_back(own);
  return describe(broken);
}

double Probe::time_of(Signal signal, bool high) const {
  const auto found = std::find_if(changes_.rbegin(), changes_.rend(), [&](const Change& change) {
    return change.signal == signal && (change.value != 0) == high;
  });
  return found == changes_.rend() ? -1 : found->ms;
}

}  // namespace lvds::test
