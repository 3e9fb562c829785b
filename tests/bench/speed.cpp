// SPDX-License-Identifier: LGPL-2.1-or-later
// The speed benchmark: the whole sink's time for a frame, beside a peer's in the same run.
#include <hwy/targets.h>
extern "C" {
#include <orc/orc.h>
}

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <span>

#include "panel/error.h"
#include "panel/text_file.h"
#include "simd/cpu.h"
#include "tests/bench/peers.h"

namespace lvds::bench {
namespace {

constexpr const char* kFullHd = "panel=samsung-lsc460hj03 bit-depth=8";
constexpr const char* kEveryStage =
    "panel=cmo-v216b1-ln1 opc=software overdrive=software dither=frc";

struct Row {
  const char* work;
  GstVideoFormat format;
  const char* sink;
  int threads;
  Peer peer;
  double at_most;
};

constexpr std::array<Row, 7> kRows{{
    {"BGRx to 8-bit lanes", GST_VIDEO_FORMAT_BGRx, kFullHd, 1, Peer::Memcpy, 2.0},
    {"I420 to 8-bit lanes", GST_VIDEO_FORMAT_I420, kFullHd, 1, Peer::Converter, 0.5},
    {"NV12 to 8-bit lanes", GST_VIDEO_FORMAT_NV12, kFullHd, 1, Peer::Converter, 0.25},
    {"NV12 to 8-bit lanes", GST_VIDEO_FORMAT_NV12, kFullHd, 2, Peer::Libyuv, 1.3},
    {"I420, scaled to 1366x768 lanes", GST_VIDEO_FORMAT_I420, "panel=cmo-v315b3-ln3", 1,
     Peer::Swscale, 0.9},
    {"P010 to 10-bit lanes, four ports", GST_VIDEO_FORMAT_P010_10LE, "panel=lg-lc320wud", 1,
     Peer::Converter, 0.2},
    {"NV12 to RSDS with OPC, overdrive and FRC", GST_VIDEO_FORMAT_NV12, kEveryStage, 1,
     Peer::Converter, 1.0},
}};

constexpr std::array<Row, 2> kNarrowRows{{
    {"NV12 to 8-bit lanes, both held to 128 bits", GST_VIDEO_FORMAT_NV12, kFullHd, 1, Peer::Libyuv,
     1.5},
    {"I420, scaled to 1366x768 lanes, the same", GST_VIDEO_FORMAT_I420, "panel=cmo-v315b3-ln3", 1,
     Peer::Swscale, 0.8},
}};

// From 0.4.35 on Orc makes AVX2 code, for GstVideoConverter too.
double target_of(const Row& row) {
  const bool faster_peer = strverscmp(orc_version_string(), "0.4.35") >= 0 &&
                           row.peer == Peer::Converter && row.format == GST_VIDEO_FORMAT_I420;
  return faster_peer ? 0.6 : row.at_most;
}

Properties settings(const char* sink, int threads) {
  return split(cat(sink, " n-threads=", threads), " ");
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

std::string field_of(const std::string& file, const std::string& name) {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(name))
      return trim(line.substr(line.find_first_not_of("\t :", name.size())));
  }
  return "unknown";
}

double resident_mb() {
  return g_ascii_strtod(field_of("/proc/self/status", "RssAnon").c_str(), nullptr) * 1024 / 1e6;
}

// Gives the number of rows that miss their target.
int ratios(std::span<const Row> rows, int rounds, size_t ring_bytes, Clock clock) {
  std::printf(
      "| Work | Threads | Sink, ms | Peer | Peer, ms | Ratio | At most | Met "
      "|\n|---|---|---|---|---|---|---|---|\n");
  int missed = 0;
  for (const Row& row : rows) {
    if (clock == Clock::Cpu && row.threads > 1) continue;
    const Frames frames(row.format, 1920, 1080, ring_bytes);
    const int count = std::max(100, static_cast<int>(frames.ring.size()));
    std::vector<double> sink;
    std::vector<double> peer;
    for (int round = 0; round < rounds; ++round) {
      peer.push_back(time_peer(row.peer, frames, count, clock));
      sink.push_back(SinkRun(frames, settings(row.sink, row.threads)).ms_a_frame(count, 0, clock));
    }
    const double ratio = median(sink) / median(peer);
    missed += ratio > target_of(row) ? 1 : 0;
    std::printf("| %s | %d | %.2f | %s | %.2f | %.2f | %.2f | %s |\n", row.work, row.threads,
                median(sink), name_of(row.peer), median(peer), ratio, target_of(row),
                ratio > target_of(row) ? "no" : "yes");
    std::fflush(stdout);
  }
  return missed;
}

void sizes(int rounds, size_t ring_bytes) {
  std::printf(
      "| NV12 input | Pixels | To 1080p lanes, ms | To 1366x768 lanes, ms |\n|---|---|---|---|\n");
  for (const int times : {1, 2, 4}) {
    const Frames frames(GST_VIDEO_FORMAT_NV12, 1920 * times, 1080 * times, ring_bytes);
    std::printf("| %dx%d | %dx |", frames.info.width, frames.info.height, times * times);
    for (const char* sink : {kFullHd, "panel=cmo-v315b3-ln3"}) {
      std::vector<double> took;
      took.reserve(rounds);
      for (int round = 0; round < rounds; ++round)
        took.push_back(SinkRun(frames, settings(sink, 1)).ms_a_frame(200 / times));
      std::printf(" %.2f |", median(took));
    }
    std::printf("\n");
  }
}

void memory(int total) {
  const Frames frames(GST_VIDEO_FORMAT_NV12, 1920, 1080, 0);
  std::printf("| Sink | After 1,000 frames, MB | After %d, MB |\n|---|---|---|\n", total);
  for (const char* sink : {kFullHd, kEveryStage}) {
    const double before = resident_mb();
    SinkRun run(frames, settings(sink, 0));
    double early = 0;
    for (int done = 0; done < total; done += 500) {
      run.play(500);
      if (done == 500) early = resident_mb() - before;
    }
    std::printf("| `%s` | %.1f | %.1f |\n", sink, early, resident_mb() - before);
  }
}

int run(int argc, char** argv) {
  int rounds = 5;
  int ring_mb = 0;
  int only = 0;
  int memory_frames = 0;
  gboolean narrow = FALSE;
  gboolean cpu_time = FALSE;
  gboolean by_size = FALSE;
  const std::array<GOptionEntry, 8> entries{{
      {"rounds", 0, 0, G_OPTION_ARG_INT, &rounds, "Take the median of N rounds (5)", "N"},
      {"ring-mb", 0, 0, G_OPTION_ARG_INT, &ring_mb, "Size of the input ring (twice the last cache)",
       "MB"},
      {"row", 0, 0, G_OPTION_ARG_INT, &only, "Only row N of the table", "N"},
      {"128", 0, 0, G_OPTION_ARG_NONE, &narrow, "The rows that hold both sides to 128 bits",
       nullptr},
      {"cpu-time", 0, 0, G_OPTION_ARG_NONE, &cpu_time,
       "Count CPU time, for a busy machine; only the rows with one thread", nullptr},
      {"sizes", 0, 0, G_OPTION_ARG_NONE, &by_size, "Time 1080p, 4K and 8K input instead", nullptr},
      {"memory", 0, 0, G_OPTION_ARG_INT, &memory_frames, "Measure memory over N frames instead",
       "N"},
  }};
  const Owned<GOptionContext, g_option_context_free> options(g_option_context_new(nullptr));
  g_option_context_add_main_entries(options.get(), entries.data(), nullptr);
  if (g_option_context_parse(options.get(), &argc, &argv, nullptr) == FALSE || rounds < 1 ||
      only > (narrow != FALSE ? std::ssize(kNarrowRows) : std::ssize(kRows))) {
    std::fputs("Unknown option or value; see --help.\n", stderr);
    return 2;
  }
  if (narrow != FALSE) {
    // Not DisableTargets, which Highway 1.0.3's dispatch does not heed. Lower bits are wider.
    hwy::SetSupportedTargetsForTest(hwy::SupportedTargets() & ~(2 * HWY_AVX2 - 1));
    g_setenv("ORC_CODE", "-avx,-avx2", TRUE);
    narrow_peers();
  }
  orc_init();
  gst_init(nullptr, nullptr);
  const size_t ring_bytes = ring_mb > 0 ? static_cast<size_t>(ring_mb) << 20 : default_ring_bytes();
  std::printf("%s, %u cores; Highway on %s; Orc %s on %s; GStreamer %d.%d; ring of %zu MiB\n\n",
              field_of("/proc/cpuinfo", "model name").c_str(), g_get_num_processors(),
              vector_unit().name, orc_version_string(),
              orc_target_get_name(orc_target_get_default()), GST_VERSION_MAJOR, GST_VERSION_MINOR,
              ring_bytes >> 20);
  if (memory_frames > 0) {
    memory(memory_frames);
  } else if (by_size != FALSE) {
    sizes(rounds, ring_bytes);
  } else {
    std::span<const Row> rows = kRows;
    if (narrow != FALSE) rows = kNarrowRows;
    if (only > 0) rows = rows.subspan(only - 1, 1);
    const Clock clock = cpu_time != FALSE ? Clock::Cpu : Clock::Wall;
    if (ratios(rows, rounds, ring_bytes, clock) > 0) return 1;
  }
  return 0;
}

}  // namespace
}  // namespace lvds::bench

int main(int argc, char** argv) {
  try {
    return lvds::bench::run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
