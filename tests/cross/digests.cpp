// Runs every pixel kernel on noise and prints digests, to compare between CPUs and code paths.
//
//   orc PROGRAM TARGET      how each Orc program runs: as code for TARGET, or "emulated"
//   highway TARGET          each instruction set that the picture kernels are run on
//   digest NAME HEX         "differs" in place of HEX where two instruction sets disagree
#include <hwy/highway.h>
#include <orc/orc.h>

#include <cstdio>
#include <map>
#include <string>

#include "orc/pack.h"
#include "picture/painter.h"
#include "simd/bit_shuffle.h"
#include "tests/cross/noise.h"

// The linker sends the generated code's calls here.
extern "C" OrcCompileResult __real_orc_program_compile(OrcProgram* program);
extern "C" OrcCompileResult __wrap_orc_program_compile(OrcProgram* program) {
  const OrcCompileResult result = __real_orc_program_compile(program);
  const bool native = ORC_COMPILE_RESULT_IS_SUCCESSFUL(result);
  std::printf("orc %s %s\n", orc_program_get_name(program),
              native ? orc_target_get_name(orc_target_get_default()) : "emulated");
  return result;
}

namespace lvds::test {
namespace {

using Digests = std::map<std::string, uint64_t>;

constexpr int kWidth = 342;
constexpr int kHeight = 22;

// FNV-1a, on words.
void absorb(uint64_t& digest, std::span<const uint32_t> words, uint32_t mask = ~0U) {
  for (const uint32_t word : words) digest = (digest ^ (word & mask)) * 0x100000001B3 + 1;
}

// Every length up to a few vectors, and each alignment, so that each loop's head and tail run.
void digest_packers(Digests& digests) {
  using orc::Layout;
  const Aligned<uint32_t> pixels = noise(3000, 1);
  const Aligned<uint32_t> control = noise(3000, 2);
  for (size_t count = 1; count < 2900; count += count < 40 ? 1 : 701) {
    const std::span row(&pixels[count % 5], count);
    for (int layout = 0; layout <= static_cast<int>(Layout::Jeida30); ++layout) {
      Aligned<uint32_t> words(2 * count + 16);
      orc::pack(static_cast<Layout>(layout), row, 1 << 20, &words[2 * (count % 3)]);
      absorb(digests["pack/" + std::to_string(layout)], words);
    }
    Aligned<uint32_t> words(count + 16);
    orc::pack_rsds(row, control.data(), &words[count % 3]);
    absorb(digests["pack/rsds"], words);
  }
}

void paint(Painter& painter, const Stages& stages, int bits, uint64_t& digest) {
  painter.paint(stages, [&](int /*y*/, const PixelRow& row, size_t /*worker*/) {
    if (stages.split == Split::None)
      return absorb(digest, row.pixels, bits == 10 ? 0x3FFFFFFF : 0xFFFFFF);
    // Whether a row is worth splitting depends on the CPU; the words must not.
    using orc::Layout;
    const bool low = stages.split == Split::LowSix;
    const Layout whole = bits == 10 ? (low ? Layout::Vesa30 : Layout::Jeida30)
                                    : (low ? Layout::Vesa24 : Layout::Jeida24);
    Aligned<uint32_t> words(2 * row.pixels.size());
    orc::pack(row.split ? (bits == 10 ? Layout::Split30 : Layout::Split24) : whole, row.pixels, 0,
              words.data());
    absorb(digest, words);
  });
}

void digest_scenes(const NoiseFormat& format, int bits, Digests& digests) {
  const auto digest = [&](const char* name) -> uint64_t& {
    return digests[std::string(format.name) + "/" + std::to_string(bits) + "/" + name];
  };
  const Rect whole{0, 0, kWidth, kHeight};
  Painter painter(kWidth, kHeight, 1);
  const auto show = [&](const char* name, const Scene& scene, const Stages& stages = {}) {
    painter.set_scene(scene, {bits});
    paint(painter, stages, bits, digest(name));
  };
  const NoiseFrame frame(format, kWidth, kHeight, 3);
  const NoiseFrame large(format, 3 * kWidth - 7, 2 * kHeight + 1, 4);
  const NoiseFrame small(format, 101, 9, 5);
  show("plain", {frame.source, whole});
  if (bits > 6) {
    show("split", {frame.source, whole}, {.split = Split::LowSix});
    show("split", {frame.source, whole}, {.split = Split::TopSix});
  }
  show("down", {large.source, whole});
  show("up", {small.source, {11, 2, 300, 19}, true, true});
  show("field", {field_of(frame.source, 1), whole});
  const Overlay text{reinterpret_cast<const uint8_t*>(large.words.data()), 400, {9, 3, 77, 8}};
  show("balance", {frame.source, whole, false, false, {0.1, 1.2, 0.3, 0.8}, {text}});
  for (const Transfer transfer : {Transfer::Pq, Transfer::Hlg}) {
    Scene scene{frame.source, whole};
    scene.source.colour.transfer = transfer;
    scene.source.colour.bt2020_primaries = true;
    show("hdr", scene);
  }

  const GreyCurve curve(Optics{}, bits);
  const LevelStage gain(curve, {std::nullopt, 1.4}, full_level(bits));
  const LevelStage bend(curve, {2.5, 1.1}, full_level(bits));
  OverdriveStage overdrive(kWidth, kHeight, full_level(bits));
  for (int refresh = 0; refresh < 4; ++refresh) {
    overdrive.set_table(modelled_table(refresh == 1 ? 15 : 60, 60));  // by a slope, and by a table
    overdrive.begin(refresh < 3);
    show("stages", {refresh == 1 ? large.source : frame.source, whole},
         {refresh == 1 ? &bend : &gain, &overdrive, Dither::Frc, refresh});
    absorb(digest("histogram"), painter.histogram());
  }
}

void digest_shuffles(Digests& digests) {
  const Aligned<uint32_t> in = noise(2 * kWidth, 6);
  for (const auto& [from, to] : {std::pair{4, 2}, {4, 3}, {4, 4}, {4, 8}, {8, 8}}) {
    BitShuffle shuffle(from, to);
    for (int bit = 0; bit < 8 * to; ++bit) shuffle.copy_bit((bit * 7 + 3) % (8 * from), bit);
    shuffle.invert(0x0F1);
    Aligned<uint32_t> out(2 * kWidth);
    shuffle.apply(in.data(), kWidth - 1, out.data());
    absorb(digests["shuffle"], out);
  }
}

Digests digest_pictures() {
  Digests digests;
  for (const NoiseFormat& format : kNoiseFormats) {
    for (const int bits : {6, 8, 10}) digest_scenes(format, bits, digests);
  }
  digest_shuffles(digests);
  return digests;
}

}  // namespace
}  // namespace lvds::test

int main() {
  using namespace lvds::test;
  std::vector<Digests> by_target;
  for (int64_t left = HWY_SUPPORTED_TARGETS & HWY_TARGETS; left != 0; left &= left - 1) {
    const int64_t target = left & -left;
    hwy::SetSupportedTargetsForTest(target);
    std::printf("highway %s\n", hwy::TargetName(target));
    digest_packers(by_target.emplace_back(digest_pictures()));
  }
  for (const auto& [name, digest] : by_target.front()) {
    bool same = true;
    for (Digests& other : by_target) same = same && other[name] == digest;
    std::printf(same ? "digest %s %016llx\n" : "digest %s differs\n", name.c_str(),
                static_cast<unsigned long long>(digest));
  }
}
