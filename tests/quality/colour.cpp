// SPDX-License-Identifier: LGPL-2.1-or-later
// How near the ColorChecker's patches come out on each panel. Little CMS codes the video, models
// the panel's primaries and gives the differences.
#include <lcms2.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "panel/error.h"
#include "panel/profile_search.h"
#include "tests/picture/ideal.h"
#include "tests/picture/player.h"
#include "tests/quality/quality.h"

namespace lvds::bench {
namespace {

using namespace lvds::test;

// X-Rite's L*a*b* under D50, for charts made before November 2014.
constexpr std::array<cmsCIELab, 24> kPatches{{
    {37.986, 13.555, 14.059},  {65.711, 18.13, 17.81},    {49.927, -4.88, -21.925},
    {43.139, -13.095, 21.905}, {55.112, 8.844, -25.399},  {70.719, -33.397, -0.199},
    {62.661, 36.067, 57.096},  {40.02, 10.41, -45.964},   {51.124, 48.239, 16.248},
    {30.325, 22.976, -21.587}, {72.532, -23.709, 57.255}, {71.941, 19.363, 67.857},
    {28.778, 14.179, -50.297}, {55.261, -38.342, 31.37},  {42.101, 53.378, 28.19},
    {81.733, 4.039, 79.819},   {51.935, 49.986, -14.574}, {51.038, -28.631, -28.638},
    {96.539, -0.425, 1.186},   {81.257, -0.638, -0.335},  {66.766, -0.734, -0.504},
    {50.867, -0.153, -0.27},   {35.656, -0.421, -1.231},  {20.461, -0.079, -0.973},
}};
constexpr int kSide = 8;  // of a patch, in pixels
constexpr double kGamma = 2.2;
constexpr std::array<double, 2> kD65{0.3127, 0.329};

cmsCIEXYZ xyz_of(const std::array<double, 2>& white) {
  return {white[0] / white[1], 1, (1 - white[0] - white[1]) / white[1]};
}

cmsCIEXYZ adapted(const cmsCIEXYZ& colour, const cmsCIEXYZ& from, const cmsCIEXYZ& to) {
  cmsCIEXYZ result{};
  cmsAdaptToIlluminant(&result, &from, &to, &colour);
  return result;
}

// Between a device's linear RGB and XYZ as a meter would read it.
class Device {
 public:
  explicit Device(const Chromaticities& colours) : white_(xyz_of(colours[3])) {
    const auto point = [&](size_t i) { return cmsCIExyY{colours[i][0], colours[i][1], 1}; };
    const cmsCIExyY white = point(3);
    const cmsCIExyYTRIPLE primaries{point(0), point(1), point(2)};
    const Owned<cmsToneCurve, cmsFreeToneCurve> linear(cmsBuildGamma(nullptr, 1));
    std::array curves{linear.get(), linear.get(), linear.get()};
    const Owned<void, cmsCloseProfile> rgb(cmsCreateRGBProfile(&white, &primaries, curves.data()));
    const Owned<void, cmsCloseProfile> xyz(cmsCreateXYZProfile());
    to_xyz_.reset(cmsCreateTransform(rgb.get(), TYPE_RGB_DBL, xyz.get(), TYPE_XYZ_DBL,
                                     INTENT_RELATIVE_COLORIMETRIC, 0));
    to_rgb_.reset(cmsCreateTransform(xyz.get(), TYPE_XYZ_DBL, rgb.get(), TYPE_RGB_DBL,
                                     INTENT_RELATIVE_COLORIMETRIC, 0));
  }

  [[nodiscard]] cmsCIEXYZ xyz(const Pixel& light) const {
    cmsCIEXYZ result{};
    cmsDoTransform(to_xyz_.get(), light.data(), &result, 1);
    return adapted(result, *cmsD50_XYZ(), white_);
  }
  [[nodiscard]] Pixel light(const cmsCIEXYZ& colour) const {
    const cmsCIEXYZ under_d50 = adapted(colour, white_, *cmsD50_XYZ());
    Pixel result{};
    cmsDoTransform(to_rgb_.get(), &under_d50, result.data(), 1);
    return result;
  }

 private:
  cmsCIEXYZ white_;
  Owned<void, cmsDeleteTransform> to_xyz_;
  Owned<void, cmsDeleteTransform> to_rgb_;
};

struct Space {
  const char* name;
  const char* colorimetry;
  Matrix matrix;
  Chromaticities colours;
};

// ITU-R BT.709, SMPTE EG 432-1 and RP 431-2, ITU-R BT.2020
constexpr std::array<Space, 4> kSpaces{{
    {"BT.709", "bt709", kBt709, {{{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, kD65}}},
    {"Display P3", "2:3:5:11", kBt709, {{{0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}, kD65}}},
    {"DCI P3", "2:3:5:10", kBt709, {{{0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}, {0.314, 0.351}}}},
    {"BT.2020", "bt2020", kBt2020, {{{0.708, 0.292}, {0.17, 0.797}, {0.131, 0.046}, kD65}}},
}};

cmsCIEXYZ patch_under(size_t patch, const std::array<double, 2>& white, double brightness = 1) {
  cmsCIEXYZ colour{};
  cmsLab2XYZ(nullptr, &colour, &kPatches[patch]);
  colour = {brightness * colour.X, brightness * colour.Y, brightness * colour.Z};
  return adapted(colour, *cmsD50_XYZ(), xyz_of(white));
}

bool can_show(const Pixel& light) {
  return std::ranges::min(light) >= 0 && std::ranges::max(light) <= 1;
}

// The mean light of each patch on the panel, and last that of white.
std::vector<Pixel> light_shown(const std::string& name, const Space& space,
                               const char* properties) {
  const Device camera(space.colours);
  const Image chart((kPatches.size() + 1) * kSide, kSide, [&](int x, int) {
    const size_t patch = x / kSide;
    Pixel signal =
        patch < kPatches.size() ? camera.light(patch_under(patch, space.colours[3])) : grey(1);
    for (double& value : signal) value = std::pow(std::clamp(value, 0.0, 1.0), 1 / kGamma);
    return Coding{space.matrix}.to_yuv(signal);
  });
  Panel panel = shipped(name, name == "cmo-v216b1-ln1" ? 6 : 8, Wire::Rgb);
  panel.wire = Wire::Rgb;
  const Video video("I420", chart.width, chart.height,
                    cat("colorimetry=(string)", space.colorimetry));
  const Capture capture =
      Player(panel, cat(properties, " render-rectangle=\"<0,0,", chart.width, ",", kSide, ">\""))
          .add(video, chart)
          .play();
  const Image light = capture.refresh(0).part({0, 0, chart.width, kSide}).map([&](double level) {
    return name == "lg-lc320wud" ? lg_light(4 * level) : std::pow(level / panel.top(), kGamma);
  });
  std::vector<Pixel> patches;
  for (int x = 0; x < chart.width; x += kSide) {
    const Image patch = light.part({x, 0, kSide, kSide});
    patches.push_back({patch.mean(0), patch.mean(1), patch.mean(2)});
  }
  return patches;
}

void colour_row(const std::string& name, const Space& space) {
  const Device panel(load_profile(name).optics.colours.value());
  const Device camera(space.colours);
  const double brightest = 1 / std::ranges::max(panel.light(xyz_of(kD65)));
  std::vector<Pixel> by_peer;
  for (size_t patch = 0; patch < kPatches.size(); ++patch) {
    Pixel& light = by_peer.emplace_back(panel.light(patch_under(patch, kD65, brightest)));
    if (!can_show(light)) continue;
    for (double& value : light)
      value = std::pow(std::round(255 * std::pow(value, 1 / kGamma)) / 255, kGamma);
  }
  by_peer.push_back(
      panel.light({brightest * xyz_of(kD65).X, brightest, brightest * xyz_of(kD65).Z}));

  struct Errors {
    int count = 0;
    double sum = 0;
    double worst = 0;
  };
  // The eye is taken to be adapted to D65, at the brightness of the white that is shown.
  const auto errors_of = [&](const std::vector<Pixel>& shown) {
    const double white = panel.xyz(shown.back()).Y;
    Errors errors;
    for (size_t patch = 0; patch < kPatches.size(); ++patch) {
      if (!can_show(by_peer[patch]) ||
          !can_show(camera.light(patch_under(patch, space.colours[3]))))
        continue;
      const cmsCIEXYZ read = panel.xyz(shown[patch]);
      const cmsCIEXYZ seen =
          adapted({read.X / white, read.Y / white, read.Z / white}, xyz_of(kD65), *cmsD50_XYZ());
      cmsCIELab lab{};
      cmsXYZ2Lab(nullptr, &lab, &seen);
      const double error = cmsCIE2000DeltaE(&lab, &kPatches[patch], 1, 1, 1);
      errors = {errors.count + 1, errors.sum + error, std::max(errors.worst, error)};
    }
    return errors;
  };
  const Errors with = errors_of(light_shown(name, space, "colour-correction=true"));
  const Errors without = errors_of(light_shown(name, space, "colour-correction=false"));
  std::printf("| %s | %s | %d | %.2f | %.2f | %.2f | %.2f | %.0f%% | %s |\n", name.c_str(),
              space.name, with.count, without.sum / with.count, with.sum / with.count, with.worst,
              errors_of(by_peer).sum / with.count, 100 * brightest,
              verdict(with.count >= 18 && with.sum / with.count <= 1));
}

}  // namespace

void colour() {
  std::puts(
      "\nColour correction: a mean CIEDE2000 of at most 1 on the ColorChecker's patches\n\n"
      "| Panel | Video | Patches in gamut | Without | With | Worst | Little CMS | White's light | "
      "Met |\n"
      "|---|---|---|---|---|---|---|---|---|");
  for (const std::string& panel : all_panels()) {
    for (const Space& space : kSpaces) colour_row(panel, space);
  }
}

}  // namespace lvds::bench
