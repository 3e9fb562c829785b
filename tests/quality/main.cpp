// SPDX-License-Identifier: LGPL-2.1-or-later
// The quality benchmark. It fails if a figure misses its target.
//
//   quality [deinterlacing|scaling|opc|colour|overdrive|frc|wall [CLIP...]]
//
// With no part named it runs all, as a test, and so no time can fail it.
#include <gst/gst.h>

#include <cstdio>
#include <functional>
#include <stdexcept>

#include "tests/quality/quality.h"
#include "tests/support/files.h"

namespace lvds::bench {
namespace {

int misses = 0;

// A phone in the hand, a fixed camera beside a desktop in two codings, and two more hand-held ones.
Clips usual_clips() {
  const std::vector<std::string>& samples = test::sample_videos();
  const std::string imageio = "/usr/lib/python3/dist-packages/imageio/resources/images/";
  return {samples[0], samples[1], samples[3], imageio + "cockatoo.mp4", imageio + "realshort.mp4"};
}

void run(const std::string& wanted, const Clips& clips) {
  const std::vector<std::pair<std::string, std::function<void()>>> parts{
      {"deinterlacing", [&] { deinterlacing(clips, !wanted.empty()); }},
      {"scaling", [&] { scaling(clips, !wanted.empty()); }},
      {"opc", [&] { opc(clips); }},
      {"colour", colour},
      {"overdrive", overdrive},
      {"frc", frc},
      {"wall", wall}};
  bool any = false;
  for (const auto& [name, part] : parts) {
    if (!wanted.empty() && wanted != name) continue;
    part();
    any = true;
  }
  if (!any)
    throw std::runtime_error(
        "The parts are deinterlacing, scaling, opc, colour, overdrive, frc and wall.");
}

}  // namespace

const char* verdict(bool met) {
  misses += met ? 0 : 1;
  return met ? "yes" : "NO";
}

}  // namespace lvds::bench

int main(int argc, char** argv) {
  using namespace lvds::bench;
  gst_init(&argc, &argv);
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    run(argc > 1 ? argv[1] : "", argc > 2 ? Clips(argv + 2, argv + argc) : usual_clips());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  std::printf("\n%d missed\n", misses);
  return misses == 0 ? 0 : 1;
}
