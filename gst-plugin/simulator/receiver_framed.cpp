// SPDX-License-Identifier: LGPL-2.1-or-later
// The Receiver's part for framing=framed, where the headers stand in for the blanking.
#include "simulator/receiver.h"

namespace lvds {

// The device would make the blanking from this, so it keeps the rules of a raster's.
void Receiver::check_header(const Record& record) {
  const Mode& mode = record.mode;
  findings_.require(
      record.ports == profile_.ports && record.lanes == link_.lanes() &&
          mode.h.active * record.ports == profile_.width && mode.v.active == profile_.height,
      "header-mode", "the header is for ", mode.h.active * record.ports, "x", mode.v.active, " on ",
      record.ports, " ports of ", record.lanes, " lanes; check panel and bit-depth");
  const auto at_panel = [&](int flipped) {
    const uint64_t word = record.blank ^ (flipped < 64 ? uint64_t{1} << flipped : 0);
    uint64_t unwired = unwire_ ? 0 : word;
    if (unwire_) unwire_->apply(&word, 1, &unwired);
    return unwired;
  };
  const uint64_t rest = at_panel(kNoSyncBit);
  const uint64_t in_hsync = at_panel(record.hsync_bit);
  const uint64_t in_vsync = at_panel(record.vsync_bit);
  const uint64_t any = rest | in_hsync | in_vsync;
  findings_.require((any & ~uint64_t{kHs | kVs}) == 0, "blanking-colour",
                    "the header's blanking has more than the syncs set; check the board file");
  findings_.require(profile_.sync != SyncUse::Low || any == 0, "sync-low",
                    "HS and VS must stay low");
  if (profile_.sync != SyncUse::Pulse) return;
  findings_.require(rest == ((profile_.hsync_high ? 0 : kHs) | (profile_.vsync_high ? 0 : kVs)),
                    "sync-polarity", "HS or VS rests at its active level");
  findings_.require(in_hsync == (rest ^ kHs) && mode.h.sync > 0, "hsync-pulse",
                    "the header has no HS pulse");
  findings_.require(in_vsync == (rest ^ kVs) && mode.v.sync > 0, "vsync-pulse",
                    "the header has no VS pulse");
}

void Receiver::show(const Record& record, std::span<const uint8_t> words) {
  if (!words.empty()) {
    // What is wrong with a picture is wrong in each refresh that shows it.
    const std::vector<Violation> damage = findings_.take();
    now_ = line_end_ = lines_ = 0;
    feed_bare(words.first(picture_.size()));
    check_header(record);
    picture_faults_ = findings_.take();
    for (const Violation& broken : damage)
      findings_.require(false, broken.rule.c_str(), broken.detail);
  }
  Mode mode = record.mode;
  mode.band = band_of(profile_, mode);
  for (const auto& faults : {picture_faults_, check_mode(profile_, mode)}) {
    for (const Violation& broken : faults)
      findings_.require(false, broken.rule.c_str(), broken.detail);
  }
  first_refresh_ = false;
  listener_({.mode = mode, .violations = findings_.take(), .has_picture = true});
}

void Receiver::end_records(bool cut) {
  const bool damaged = !findings_.empty();
  findings_.require(!cut, "truncated",
                    first_refresh_ ? "the stream has no whole record; check framing"
                                   : "the stream ends inside a record");
  if (cut || damaged) listener_({.violations = findings_.take(), .truncated = !damaged});
}

}  // namespace lvds
