// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/raster.h"

#include <map>
#include <tuple>

#include "wire/lane_bits.h"

namespace lvds {
namespace {

uint32_t lvds_control(const Profile& profile, const Mode& mode, int x, int y) {
  uint32_t word = x < mode.h.active && y < mode.v.active ? kDe : 0;
  if (profile.sync == SyncUse::Low) return word;
  if (mode.h.in_sync(x) == profile.hsync_high) word |= kHs;
  if (mode.v.in_sync(y) == profile.vsync_high) word |= kVs;
  return word;
}

// A line's data is shifted in, latched by TP1, and charged into its row during the next line:
//
//   data  <== line 0 ==>____<== line 1 ==>____
//   STH  ^_________________^_________________^
//   TP1   _______________^_________________^__
//   STV   __________--------------____________
//   CKV   ________________--------__________--
//   OE    ______________----______________----
uint32_t rsds_control(const RsdsTiming& rsds, const Mode& mode, int x, int y, bool odd) {
  const int line = mode.h.total();
  const auto wrapped = [&](const Pulse& pulse) {
    return ((x - pulse.start) % line + line) % line < pulse.width;
  };
  const auto within = [](int at, const Pulse& pulse) {
    return at >= pulse.start && at < pulse.start + pulse.width;
  };
  const bool active = y < mode.v.active;
  const bool next_active = (y + 1) % mode.v.total() < mode.v.active;
  uint32_t word = kXao;
  if (active && x < mode.h.active) word |= kRsdsActive;
  if (next_active && within(x - line, rsds.sth)) word |= kSth;
  if (active && within(x, rsds.tp1)) word |= kTp1;
  if (((y % 2 != 0) != odd) == (x >= rsds.pol_toggle)) word |= kPol;
  if (within(y * line + x, rsds.stv)) word |= kStv;
  if (wrapped(rsds.ckv)) word |= kCkv;
  if (wrapped(rsds.oe) == rsds.oe_high) word |= kOe;
  return word;
}

}  // namespace

Raster::Raster(const Profile& profile, const Mode& mode) {
  std::map<std::tuple<int, bool, bool, bool>, size_t> known;
  for (int i = 0; i < 2 * mode.v.total(); ++i) {
    const int y = i / 2;
    const bool odd = i % 2 != 0;
    const bool active = y < mode.v.active;
    const bool next_active = (y + 1) % mode.v.total() < mode.v.active;
    const auto kind = profile.rsds
                          ? std::tuple{std::min(y, 3), active, next_active, (y % 2 != 0) != odd}
                          : std::tuple{0, active, mode.v.in_sync(y), false};
    const auto [entry, is_new] = known.emplace(kind, lines_.size());
    index_.push_back(entry->second);
    if (!is_new) continue;
    auto& [words, discharging] = lines_.emplace_back();
    for (int x = 0; x < mode.h.total(); ++x) {
      const uint32_t word = profile.rsds ? rsds_control(*profile.rsds, mode, x, y, odd)
                                         : lvds_control(profile, mode, x, y);
      words.insert(words.end(), profile.ports, word);
      discharging.insert(discharging.end(), profile.ports, word & ~kXao);
    }
  }
}

}  // namespace lvds
