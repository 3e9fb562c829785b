// SPDX-License-Identifier: LGPL-2.1-or-later
// What OPC saves on real clips, beside the ideal that takes each refresh by itself.
#include <cmath>
#include <cstdio>
#include <filesystem>

#include "tests/picture/ideal.h"
#include "tests/quality/light_meter.h"
#include "tests/quality/quality.h"

namespace lvds::bench {
namespace {

void opc_row(const std::string& clip, const std::string& panel, const Lamp& lamp) {
  const OpcFigures got = measure_opc(clip, test::shipped(panel, 8, test::Wire::Rgb), lamp);
  const double share = got.saved / got.ideal_saved;
  std::printf(
      "| %s | %s | %.1f%% | %.1f%% | %.0f%% | %.1f | %.1f | %.2f%% | %.2f%% | %.1f%% | %.1f%% | %s "
      "|\n",
      std::filesystem::path(clip).filename().c_str(), panel.c_str(), 100 * got.saved,
      100 * got.ideal_saved, 100 * share, got.mean_db, got.worst_db, 100 * got.pumping,
      100 * got.with_highlights, 100 * got.lamp_swing, 100 * got.ideal_lamp_swing,
      verdict(share >= 0.9 && got.mean_db >= 39.5 && got.pumping < 0.01 && got.lamp_swing < 0.1));
}

}  // namespace

void opc(const Clips& clips) {
  std::puts(
      "\nOPC: at least 90% of the ideal saving at a mean of at least 39.5 dB, with pumping under "
      "1% and a lamp swing under 10%\n\n"
      "| Clip | Panel | Saved | Ideal | Of ideal | Mean, dB | Worst, dB | Pumping | With "
      "highlights | Lamp swing | "
      "The ideal's | Met |\n"
      "|---|---|---|---|---|---|---|---|---|---|---|---|");
  for (const std::string& clip : clips) {
    opc_row(clip, "samsung-lta230an03", {[](double v) { return std::pow(v / 255, 2.2); }, 0.01});
  }
  opc_row(clips[0], "lg-lc320wud", {[](double v) { return test::lg_light(4 * v); }, 0.3});
}

}  // namespace lvds::bench
