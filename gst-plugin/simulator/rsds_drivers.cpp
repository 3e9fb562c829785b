// SPDX-License-Identifier: LGPL-2.1-or-later
#include "simulator/rsds_drivers.h"

#include <cstring>

#include "wire/lane_bits.h"

namespace lvds {

RsdsDrivers::RsdsDrivers(const Profile& profile, const RsdsTiming& timing, double clock_hz,
                         Findings& findings)
    : timing_(timing),
      width_(profile.width),
      height_(profile.height),
      clocks_per_us_(clock_hz / 1e6),
      findings_(findings),
      shifted_(size_t{4} * width_),
      latched_(shifted_),
      cells_(shifted_.size() * height_) {}

void RsdsDrivers::lasted(int64_t clocks, double min_us, const char* rule, const char* what) {
  const double us = static_cast<double>(clocks) / clocks_per_us_;
  findings_.require(us >= min_us, rule, what, " is ", us, " us, under the minimum of ", min_us);
}

void RsdsDrivers::edge(int64_t now, uint32_t before, uint32_t after) {
  findings_.require((after & kXao) != 0, "xao", "/XAO is low, which turns every row on");
  if (now == 0) {
    // A stream that starts with the picture has its first STH before its start.
    if ((after & kRsdsActive) != 0) data_start_ = 0;
    return;
  }
  if (!timing_.oe_high) {
    before ^= kOe;
    after ^= kOe;
  }
  gate_edge(now, after & ~before, before & ~after, after);
  source_edge(now, after & ~before, before & ~after, after);
}

void RsdsDrivers::source_edge(int64_t now, uint32_t rose, uint32_t fell, uint32_t after) {
  if ((rose & kSth) != 0) {
    findings_.require(now - tp1_rose_ >= timing_.min_tp1_to_sth_clocks, "tp1-to-sth", "STH comes ",
                      now - tp1_rose_, " clocks after TP1, not ", timing_.min_tp1_to_sth_clocks);
    data_start_ = now - timing_.sth.start;
  }
  if ((rose & kRsdsActive) != 0) {
    findings_.require(now == data_start_, "sth", "a line's data has no STH just before it");
  }
  if ((fell & kTp1) != 0) {
    findings_.require(now - tp1_rose_ >= timing_.min_tp1_clocks, "tp1-width", "TP1 is high for ",
                      now - tp1_rose_, " clocks, not ", timing_.min_tp1_clocks);
    tp1_fell_ = now;
  }
  if (((rose | fell) & kPol) != 0) {
    findings_.require((after & kTp1) == 0, "pol-steady", "POL changes while TP1 is high");
    lasted(now - tp1_fell_, timing_.min_pol_hold_us, "pol-steady", "POL's hold after TP1");
    pol_changed_ = now;
  }
  if ((rose & kTp1) == 0) return;
  findings_.require(now - (data_start_ + width_ - 1) >= timing_.min_data_to_tp1_clocks,
                    "data-to-tp1", "TP1 comes before the line's last pixel is in");
  lasted(now - pol_changed_, timing_.min_pol_setup_us, "pol-steady", "POL's setup before TP1");
  const bool pol = (after & kPol) != 0;
  if (latches_++ == 0) {
    findings_.require(refresh_pol_ != pol, "pol-refresh-inversion",
                      "POL is as in the refresh before, which leaves DC on the cells");
    refresh_pol_ = pol;
  } else {
    findings_.require(line_pol_ != pol, "pol-line-inversion",
                      "POL is the same on two lines in a row");
  }
  line_pol_ = pol;
  tp1_rose_ = now;
  latched_ = shifted_;
}

void RsdsDrivers::gate_edge(int64_t now, uint32_t rose, uint32_t fell, uint32_t after) {
  if ((rose & kOe) != 0) {
    // The open row closes, and keeps what the source drivers held.
    if (gate_row_ >= 0 && gate_row_ < height_) {
      std::memcpy(&cells_[latched_.size() * gate_row_], latched_.data(), latched_.size());
      ++rows_charged_;
    }
    oe_began_ = now;
  }
  if ((fell & kOe) != 0) lasted(now - oe_began_, timing_.min_oe_us, "oe-width", "the OE pulse");
  if ((rose & kStv) != 0) stv_rose_ = now;
  if ((fell & kStv) != 0)
    lasted(now - stv_clocked_, timing_.min_stv_hold_us, "stv-hold", "STV's hold");
  if (((rose | fell) & kCkv) != 0) {
    lasted(now - ckv_changed_, timing_.min_ckv_pulse_us, "ckv-width", "a half period of CKV");
    ckv_changed_ = now;
  }
  if ((rose & kCkv) == 0) return;
  findings_.require((after & kOe) != 0, "oe", "the row changes with no OE pulse across it");
  ++gate_clocks_;
  if ((after & kStv) != 0) {
    lasted(now - stv_rose_, timing_.min_stv_setup_us, "stv-setup", "STV's setup");
    findings_.require(gate_clocks_ == 1, "stv", "STV starts the gates on line ", gate_clocks_ - 1);
    stv_clocked_ = now;
    gate_row_ = 0;
    ++starts_;
  } else if (gate_row_ >= 0 && gate_row_ < height_) {
    ++gate_row_;
  }
}

void RsdsDrivers::words(int64_t now, const uint8_t* bytes, size_t count) {
  const int64_t first = std::max(now, data_start_);
  const int64_t end = std::min(now + static_cast<int64_t>(count), data_start_ + width_);
  if (first >= end) return;
  std::memcpy(&shifted_[4 * (first - data_start_)], bytes + 4 * (first - now), 4 * (end - first));
}

void RsdsDrivers::end_refresh(int lines) {
  findings_.require(latches_ == height_, "tp1", latches_, " TP1 pulses for ", height_, " lines");
  findings_.require(gate_clocks_ == lines, "ckv", gate_clocks_, " CKV clocks in ", lines, " lines");
  findings_.require(starts_ == 1, "stv", "STV spans ", starts_, " rising edges of CKV, not one");
  findings_.require(rows_charged_ == height_, "rows", rows_charged_, " of ", height_,
                    " rows were charged");
  latches_ = gate_clocks_ = starts_ = rows_charged_ = 0;
}

}  // namespace lvds
