// SPDX-License-Identifier: LGPL-2.1-or-later
// What overdrive and FRC achieve on a 6-bit panel, judged from the sink's output alone.
#include <algorithm>
#include <cmath>
#include <cstdio>

#include "panel/error.h"
#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/quality/quality.h"

namespace lvds::bench {
namespace {

using namespace lvds::test;

constexpr double kResponseMs = 15;  // the V216B1's assumed grey-to-grey time
constexpr int kPatch = 4;           // pixels a side; the size of the FRC pattern

Panel rsds_panel() { return shipped("cmo-v216b1-ln1", 6); }

// Patches of grey from the panel's corner on.
Image patches(int columns, int rows, const std::function<double(int column, int row)>& level) {
  const Image used(kPatch * columns, kPatch * rows,
                   [&](int x, int y) { return grey(level(x / kPatch, y / kPatch)); });
  const Panel panel = rsds_panel();
  return used.on_black(panel.width, panel.height, 0, 0);
}

// The mean error of the model's cells after one refresh, over every step between greys 1 to 254.
double step_error(int hz, const std::string& overdrive) {
  constexpr int kRows = 127;
  const Image from = patches(254, kRows, [](int column, int) { return column + 1; });
  const Video video = rgb_video(from, cat("framerate=", hz, "/1"));
  double total = 0;
  for (const int first : {1, 1 + kRows}) {
    const Image to = patches(254, kRows, [&](int, int row) { return first + row; });
    const Capture capture = Player(rsds_panel(), overdrive).add(video, from).add(video, to).play();
    const Image before = capture.refresh(0);
    const Image sent = capture.refresh(1);
    for (int y = 0; y < kPatch * kRows; y += kPatch) {
      for (int x = 0; x < kPatch * 254; x += kPatch) {
        if (from.at(x, y) == to.at(x, y)) continue;
        const auto level = [&](const Image& image) {
          return image.part({x, y, kPatch, kPatch}).mean(1) * 255 / 63;
        };
        total += std::abs(cell_after(level(before), level(sent), kResponseMs, hz) - to.at(x, y)[1]);
      }
    }
  }
  return total / (254 * 253);
}

// Over the refreshes of a frame of real video that is played four times.
size_t pixels_changed_in_still(int hz) {
  const auto played = [&](const char* overdrive) {
    return Player(rsds_panel(), overdrive)
        .from(cat("filesrc location=", sample_videos()[0],
                  " ! decodebin ! imagefreeze num-buffers=4 ! video/x-raw,framerate=", hz / 2,
                  "/1"))
        .play();
  };
  const Capture plain = played("overdrive=off");
  const Capture driven = played("overdrive=software");
  if (plain.refreshes() != 8) throw std::runtime_error("the still picture did not play");
  size_t changed = 0;
  for (size_t at = 0; at < plain.bytes.size(); at += 4) {
    changed += plain.bytes.compare(at, 4, driven.bytes, at, 4) != 0 ? 1 : 0;
  }
  return changed;
}

}  // namespace

void overdrive() {
  std::puts(
      "\nOverdrive, on the model of cmo-v216b1-ln1: error cut by at least 80%, no still pixel "
      "changed\n\n"
      "| Refresh, Hz | Error without, levels | With | Cut | Still pixels changed | Met |\n"
      "|---|---|---|---|---|---|");
  for (const int hz : {60, 50}) {
    const double without = step_error(hz, "overdrive=off");
    const double with = step_error(hz, "overdrive=software");
    const size_t changed = pixels_changed_in_still(hz);
    const double cut = 1 - with / without;
    std::printf("| %d | %.2f | %.2f | %.1f%% | %zu | %s |\n", hz, without, with, 100 * cut, changed,
                verdict(cut >= 0.8 && changed == 0));
  }
}

void frc() {
  constexpr int kPeriod = 16;
  constexpr int kPolBit = 20;
  const Panel panel = rsds_panel();
  const Image greys = patches(256, panel.height / kPatch, [](int column, int) { return column; });
  const Capture capture = Player(panel).add(greys, kPeriod).play();

  // Each level counts with the sign of the POL line at the end of its row.
  Image dc(panel.width, panel.height, Pixel{});
  for (int i = 0; i < kPeriod; ++i) {
    const Image levels = capture.refresh(i);
    dc.add({panel.width, panel.height, [&](int x, int y) {
              const size_t word =
                  i * capture.refresh_bytes + 4 * (y * capture.columns + panel.width);
              const double sign =
                  (capture.bytes[word + kPolBit / 8] >> kPolBit % 8 & 1) != 0 ? 1 : -1;
              const auto [red, green, blue] = levels.at(x, y);
              return Pixel{sign * red, sign * green, sign * blue};
            }});
  }
  const double largest_dc = worst_error(dc, {panel.width, panel.height, Pixel{}}) / kPeriod;
  const Image mean = capture.mean(0, kPeriod).map([](double level) { return level * 255 / 63; });
  int rising = 1;
  for (int x = kPatch; x < 256 * kPatch; x += kPatch) {
    const auto samples = [&](int left) {
      std::vector<double> all;
      for (const Pixel& pixel : mean.part({left, 0, kPatch, panel.height}).pixels) {
        all.insert(all.end(), pixel.begin(), pixel.end());
      }
      std::sort(all.begin(), all.end());
      return all;
    };
    rising += samples(x).front() > samples(x - kPatch).back() ? 1 : 0;
  }
  std::printf(
      "\nFRC on cmo-v216b1-ln1: 256 rising mean levels, no DC\n\n"
      "| Rising levels | Largest error, levels | Largest DC, levels | Met |\n|---|---|---|---|\n"
      "| %d | %.2f | %.2f | %s |\n",
      rising, worst_error(mean, greys), largest_dc, verdict(rising == 256 && largest_dc == 0));
}

}  // namespace lvds::bench
