// SPDX-License-Identifier: LGPL-2.1-or-later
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
#include "picture/sampler.h"
#include "picture/stages/deinterlacer.h"
#include "simd/bit_shuffle.h"
#include "simd/cpu.h"
#include "simd/interleave.h"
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
constexpr uint32_t kControl = 5 << 18;

int wrong_split_rows = 0;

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
    for (const Layout layout : {Layout::Bits18, Layout::Vesa24, Layout::Jeida24}) {
      const size_t room = padded(static_cast<int>(count));
      Aligned<uint32_t> planes = noise(room, 8);
      auto* first = reinterpret_cast<uint8_t*>(planes.data());
      orc::pack_bytes(layout, {first, first + room, first + 2 * room, first + 3 * room}, count,
                      count % 8 << 18);
      absorb(digests["pack/bytes"], planes);
    }
    Aligned<uint32_t> words(count + 16);
    orc::pack_rsds(row, control.data(), &words[count % 3]);
    absorb(digests["pack/rsds"], words);
  }
}

// A row's form depends on the CPU; the words made of it must not.
Aligned<uint32_t> words_of(const PixelRow& row, int bits, bool jeida) {
  using orc::Layout;
  const Layout layout = bits == 10 && !row.in_bytes() ? (jeida ? Layout::Jeida30 : Layout::Vesa30)
                        : bits >= 8                   ? (jeida ? Layout::Jeida24 : Layout::Vesa24)
                                                      : Layout::Bits18;
  Aligned<uint32_t> words(2 * kWidth);
  if (row.in_bytes()) {
    Aligned<uint8_t> fourth(padded(kWidth));
    const std::array rows{row.bytes[0], row.bytes[1], row.bytes[2], fourth.data()};
    orc::pack_bytes(layout, rows, kWidth, kControl);
    bits == 10 ? interleave_deep(rows, row.pairs, kWidth, words.data())
               : interleave(rows, kWidth, words.data());
  } else {
    orc::pack(layout, row.pixels, kControl, words.data());
  }
  return words;
}

// Whole pixels go into `digest`. Split ones must give the words that those give.
void paint(Painter& painter, Stages stages, int bits, uint64_t& digest) {
  std::vector<std::array<Aligned<uint32_t>, 2>> wanted;
  painter.paint(stages, [&](int /*y*/, const PixelRow& row, size_t /*worker*/) {
    absorb(digest, row.pixels, bits == 10 ? 0x3FFFFFFF : 0xFFFFFF);
    wanted.push_back({words_of(row, bits, false), words_of(row, bits, true)});
  });
  if (stages.overdrive != nullptr) return;  // it moves on with each painting
  for (const bool jeida : {false, true}) {
    stages.split = bits < 10 ? Split::Bytes : jeida ? Split::TopByte : Split::LowByte;
    painter.paint(stages, [&](int y, const PixelRow& row, size_t /*worker*/) {
      if (words_of(row, bits, jeida) != wanted[y][jeida ? 1 : 0]) ++wrong_split_rows;
    });
  }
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
  show("down", {large.source, whole});
  show("up", {small.source, {11, 2, 300, 19}, true, true});
  const NoiseFrame larger(format, kWidth * 7 / 5, kHeight * 7 / 5, 7);
  show("down a little", {larger.source, whole});
  for (const NoiseFrame* scaled : {&frame, &small, &larger, &large})
    show("cubic",
         {.source = scaled->source, .target = whole, .scale_method = ScaleMethod::Bicubic});
  show("mirrored", {frame.source, whole, true});
  show("field", {field_of(frame.source, 1), whole});
  const NoiseFrame before(format, kWidth, kHeight, 8);
  if (format.samples[0].bits == 8 || format.planes[1] > 0) {
    Deinterlacer deinterlacer;
    for (const Source* neighbour : {&before.source, static_cast<const Source*>(nullptr)}) {
      const Source picture =
          deinterlacer.begin(frame.source, neighbour, 1, {.between = neighbour != nullptr});
      deinterlacer.make_rows(0, kHeight);
      show("deinterlaced", {picture, whole});
    }
  }
  const Overlay text{reinterpret_cast<const uint8_t*>(large.words.data()), 400, {9, 3, 77, 8}};
  show("balance", {frame.source, whole, false, false, {0.1, 1.2, 0.3, 0.8}, {text}});
  // What follows does not depend on the layout, and its tables take an emulator long to make.
  if (format.samples != kNv12.samples && format.samples != kP010.samples) return;
  Sampler sampler;
  sampler.take({frame.source, whole}, false, whole);
  absorb(digest("histogram"), sampler.histogram());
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
  const auto* bytes = reinterpret_cast<const uint8_t*>(in.data());
  const std::array rows{bytes, bytes + 101, bytes + 202, bytes + 303};
  for (size_t count = 1; count < 100; ++count) {
    for (const size_t size : {2, 3, 4}) {
      Aligned<uint32_t> out(104);
      interleave({rows.data(), size}, count, &out[count % 4], Store::PastCache);
      absorb(digests["interleave"], out);
    }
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
  // On ARM this is one pass, on what the CPU has.
  for (int64_t left = HWY_SUPPORTED_TARGETS & HWY_TARGETS; left != 0; left &= left - 1) {
    hwy::SetSupportedTargetsForTest(left);
    std::printf("highway %s\n", lvds::vector_unit().name);
    digest_packers(by_target.emplace_back(digest_pictures()));
  }
  for (const auto& [name, digest] : by_target.front()) {
    bool same = true;
    for (Digests& other : by_target) same = same && other[name] == digest;
    std::printf(same ? "digest %s %016llx\n" : "digest %s differs\n", name.c_str(),
                static_cast<unsigned long long>(digest));
  }
  std::printf("digest split-rows %s\n", wrong_split_rows == 0 ? "agree" : "differs");
}
