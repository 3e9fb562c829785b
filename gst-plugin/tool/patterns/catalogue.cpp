// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/patterns/catalogue.h"

#include <algorithm>
#include <cmath>

namespace lvds::tool {
namespace {

using Draw = std::function<void(Picture&)>;

// Bits 2, 1 and 0 of `channels` turn on red, green and blue.
constexpr int kBlack = 0;
constexpr int kBlue = 1;
constexpr int kGreen = 2;
constexpr int kRed = 4;
constexpr int kWhite = 7;

Levels colour(int channels, int level) {
  return {(channels >> 2 & 1) * level, (channels >> 1 & 1) * level, (channels & 1) * level};
}

// A pattern of pure colours, from the channels that are on at each pixel.
Draw pure(const std::function<int(const Picture&, int, int)>& channels_at) {
  return [=](Picture& picture) {
    picture.paint(
        [&](int x, int y) { return colour(channels_at(picture, x, y), picture.white()); });
  };
}

Draw flat(int channels) {
  return pure([=](const Picture&, int, int) { return channels; });
}

Draw mosaic(int columns, int rows) {
  return pure([=](const Picture& picture, int x, int y) {
    return (x * columns / picture.width + y * rows / picture.height) % 2 == 0 ? kWhite : kBlack;
  });
}

Draw flat_grey(double level) {
  return [=](Picture& picture) {
    picture.fill(0, 0, picture.width, picture.height,
                 grey(static_cast<int>(std::lround(level * picture.white() / 255))));
  };
}

void ramps(Picture& picture) {
  picture.paint([&](int x, int y) {
    const int level = picture.width > picture.white()
                          ? x * (picture.white() + 1) / picture.width
                          : x * picture.white() / std::max(1, picture.width - 1);
    return colour(std::array{kWhite, kRed, kGreen, kBlue}[4 * y / picture.height], level);
  });
}

void crosstalk(Picture& picture) {
  flat_grey(128)(picture);
  picture.fill(picture.width / 4, picture.height / 4, picture.width / 2, picture.height / 2,
               grey(0));
}

int bar(const Picture& picture, int x, int /*y*/) {
  return std::array{kWhite,       kRed | kGreen, kGreen | kBlue, kGreen,
                    kRed | kBlue, kRed,          kBlue,          kBlack}[8 * x / picture.width];
}

}  // namespace

std::vector<Pattern> all_patterns(const std::vector<double>& greys) {
  std::vector<Draw> levels(greys.size());
  std::transform(greys.begin(), greys.end(), levels.begin(), flat_grey);
  return {
      {"diagnosis",
       "Tells a wrong mapping, a wrong depth and swapped ports apart",
       {draw_diagnosis}},
      {"ramps", "Grey, red, green and blue, from black to full", {ramps}},
      {"bars", "Eight colour bars at full level", {pure(bar)}},
      {"black", "Supply current, contrast and bright dots", {flat(kBlack)}},
      {"white", "Supply current, luminance, uniformity and dark dots", {flat(kWhite)}},
      {"red", "The red primary", {flat(kRed)}},
      {"green", "The green primary", {flat(kGreen)}},
      {"blue", "The blue primary", {flat(kBlue)}},
      {"grey", "Each of --levels in turn: the grey curve and response times", levels},
      {"v-stripe", "White and black columns: supply current", {pure([](const Picture&, int x, int) {
         return x % 2 == 0 ? kWhite : kBlack;
       })}},
      {"sub-v-stripe",
       "Every other column of subpixels: supply current",
       {pure([](const Picture&, int x, int) { return x % 2 == 0 ? kRed | kBlue : kGreen; })}},
      {"h-stripe",
       "White and black rows: line order and flicker",
       {pure([](const Picture&, int, int y) { return y % 2 == 0 ? kWhite : kBlack; })}},
      {"dots",
       "White and black pixels: flicker and signal quality",
       {pure([](const Picture&, int x, int y) { return (x + y) % 2 == 0 ? kWhite : kBlack; })}},
      {"mosaic-8x6", "A chessboard: typical supply current", {mosaic(8, 6)}},
      {"mosaic-9x10", "A chessboard: image sticking", {mosaic(9, 10)}},
      {"crosstalk", "A black window on grey: crosstalk", {crosstalk}},
      {"rolling",
       "White, red, green, blue and black in turn: aging",
       {flat(kWhite), flat(kRed), flat(kGreen), flat(kBlue), flat(kBlack)}},
  };
}

}  // namespace lvds::tool
