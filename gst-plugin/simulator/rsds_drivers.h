// SPDX-License-Identifier: LGPL-2.1-or-later
// A model of an RSDS panel's source and gate drivers: builds the picture from STH, TP1, STV, CKV
// and OE, and checks their timing.
#pragma once

#include "panel/findings.h"
#include "panel/profile.h"

namespace lvds {

class RsdsDrivers {
 public:
  RsdsDrivers(const Profile& profile, const RsdsTiming& timing, double clock_hz,
              Findings& findings);

  // The control bits changed at clock `now`, which is 0 for the stream's first word.
  void edge(int64_t now, uint32_t before, uint32_t after);
  // Words from clock `now` on, among which no control bit changes.
  void words(int64_t now, const uint8_t* bytes, size_t count);
  void end_refresh(int lines);

  [[nodiscard]] const uint8_t* cells() const { return cells_.data(); }

 private:
  static constexpr int64_t kLongAgo = -(int64_t{1} << 40);

  void source_edge(int64_t now, uint32_t rose, uint32_t fell, uint32_t after);
  void gate_edge(int64_t now, uint32_t rose, uint32_t fell, uint32_t after);
  void lasted(int64_t clocks, double min_us, const char* rule, const char* what);

  RsdsTiming timing_;
  int width_;
  int height_;
  double clocks_per_us_;
  Findings& findings_;

  std::vector<uint8_t> shifted_;
  std::vector<uint8_t> latched_;
  std::vector<uint8_t> cells_;
  int64_t data_start_ = kLongAgo;
  int gate_row_ = -1;

  // When each last happened.
  int64_t tp1_rose_ = kLongAgo;
  int64_t tp1_fell_ = kLongAgo;
  int64_t pol_changed_ = kLongAgo;
  int64_t ckv_changed_ = kLongAgo;
  int64_t oe_began_ = kLongAgo;
  int64_t stv_rose_ = kLongAgo;
  int64_t stv_clocked_ = kLongAgo;

  bool line_pol_ = false;
  std::optional<bool> refresh_pol_;
  // Counts within this refresh.
  int latches_ = 0;
  int gate_clocks_ = 0;
  int starts_ = 0;
  int rows_charged_ = 0;
};

}  // namespace lvds
