// SPDX-License-Identifier: LGPL-2.1-or-later
// The verdict on a capture does not depend on how it is cut into reads. The first byte picks the
// panel and the link.
#include "tests/fuzz/panels.h"
#include "tests/fuzz/target.h"
#include "tool/commands/verdict.h"

namespace lvds::fuzz {
namespace {

std::string verdict(int kind, std::span<const uint8_t> bytes, size_t step) {
  const bool rsds = kind % 4 == 3;
  const Profile& profile = rsds ? rsds_panel() : lvds_panel();
  const Framing with_timing = (kind & 64) != 0 && !rsds ? Framing::Framed : Framing::Raster;
  const Link link{(kind & 4) != 0 && !rsds ? Mapping::Jeida : Mapping::Vesa,
                  rsds ? 6 : 6 + 2 * (kind % 4),
                  (kind & 8) != 0 && !rsds ? Framing::Active : with_timing};
  const LinkWiring wiring{.halves = (kind & 16) != 0, .mirror = (kind & 32) != 0 && !rsds};
  std::string seen;
  std::vector<uint32_t> row(profile.width);
  std::optional<tool::CaptureJudge> judge;
  judge.emplace(profile, link, wiring, static_cast<int64_t>(profile.timing.clock_hz.typical),
                [&](int64_t, bool) {
                  for (int y = 0; y < profile.height; ++y) {
                    judge->receiver().read_row(y, row.data());
                    seen.append(reinterpret_cast<const char*>(row.data()), 4 * row.size());
                  }
                });
  for (size_t at = 0; at < bytes.size(); at += step)
    judge->feed(bytes.subspan(at, std::min(step, bytes.size() - at)));
  judge->finish();
  for (const tool::Finding& finding : judge->findings) seen += finding.violation.rule;
  return cat(seen, judge->refreshes);
}

}  // namespace

void read(std::string_view bytes) {
  if (bytes.empty()) return;
  const std::span all(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
  require(verdict(all[0], all.subspan(1), all.size()) == verdict(all[0], all.subspan(1), 13),
          "the size of the reads changes nothing");
}

}  // namespace lvds::fuzz
