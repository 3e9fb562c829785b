// The speed benchmark: the whole sink's time for a frame, beside a peer's in the same run.
#include <hwy/targets.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>

#include "panel/error.h"
#include "panel/text_file.h"
#include "tests/bench/peers.h"
#include "tests/support/files.h"
#include "tests/support/pipeline.h"

namespace lvds::bench {
namespace {

constexpr int kWarmUp = 12;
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

// From appsrc to /dev/null, at 60 frames a second of timestamps.
class SinkRun {
 public:
  SinkRun(const Frames& frames, const std::string& sink, int threads)
      : frames_(frames),
        pipeline_(cat("appsrc name=src max-bytes=0 ! lvdssink name=sink device=/dev/null "
                      "sync=false n-threads=",
                      threads, " ", sink)) {
    pipeline_.set_caps(take_string(
        gst_caps_to_string(MiniRef<GstCaps>(gst_video_info_to_caps(&frames.info)).get())));
    pipeline_.play();
  }

  void push(int count) {
    for (int i = 0; i < count; ++i, ++pushed_) {
      BufferRef buffer(
          gst_buffer_copy(frames_.ring[pushed_ % frames_.ring.size()].get()));  // shares its memory
      buffer->pts = gst_util_uint64_scale(pushed_, GST_SECOND, 60);
      pipeline_.push(std::move(buffer));
    }
  }

  void play(int count) {
    push(count);
    if (!pipeline_.await_stat("frames-shown", static_cast<double>(pushed_)))
      throw std::runtime_error(pipeline_.wait());
  }

  double ms_a_frame(int count) {
    play(kWarmUp);
    const auto start = std::chrono::steady_clock::now();
    push(count);
    pipeline_.end_stream();
    const std::string error = pipeline_.wait();
    const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
    if (!error.empty() || pipeline_.stat("frames-shown") != static_cast<double>(pushed_)) {
      throw std::runtime_error("not every frame was shown. " + error);
    }
    return took.count() / count;
  }

 private:
  const Frames& frames_;
  test::Pipeline pipeline_;
  size_t pushed_ = 0;
};

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

std::string field_of(const std::string& file, const std::string& name) {
  for (const std::string& line : split(test::read_file(file), "\n")) {
    if (line.starts_with(name))
      return trim(line.substr(line.find_first_not_of("\t :", name.size())));
  }
  return "unknown";
}

double resident_mb() {
  return g_ascii_strtod(field_of("/proc/self/status", "RssAnon").c_str(), nullptr) * 1024 / 1e6;
}

// Gives the number of rows that miss their target.
int ratios(int rounds, size_t ring_bytes, int only) {
  std::printf(
      "| Work | Threads | Sink, ms | Peer | Peer, ms | Ratio | At most | Met "
      "|\n|---|---|---|---|---|---|---|---|\n");
  int missed = 0;
  for (const Row& row : kRows) {
    if (only > 0 && &row != &kRows[only - 1]) continue;
    const Frames frames(row.format, 1920, 1080, ring_bytes);
    const int count = std::max(150, static_cast<int>(frames.ring.size()));
    std::vector<double> sink;
    std::vector<double> peer;
    for (int round = 0; round < rounds; ++round) {
      peer.push_back(time_peer(row.peer, frames, count));
      sink.push_back(SinkRun(frames, row.sink, row.threads).ms_a_frame(count));
    }
    const double ratio = median(sink) / median(peer);
    missed += ratio > row.at_most ? 1 : 0;
    std::printf("| %s | %d | %.2f | %s | %.2f | %.2f | %.2f | %s |\n", row.work, row.threads,
                median(sink), name_of(row.peer), median(peer), ratio, row.at_most,
                ratio > row.at_most ? "no" : "yes");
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
        took.push_back(SinkRun(frames, sink, 1).ms_a_frame(200 / times));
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
    SinkRun run(frames, sink, 0);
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
  gboolean by_size = FALSE;
  const std::array<GOptionEntry, 7> entries{{
      {"rounds", 0, 0, G_OPTION_ARG_INT, &rounds, "Take the median of N rounds (5)", "N"},
      {"ring-mb", 0, 0, G_OPTION_ARG_INT, &ring_mb, "Size of the input ring (twice the last cache)",
       "MB"},
      {"row", 0, 0, G_OPTION_ARG_INT, &only, "Only row N of the table", "N"},
      {"128", 0, 0, G_OPTION_ARG_NONE, &narrow, "Hold Highway to 128-bit vectors", nullptr},
      {"sizes", 0, 0, G_OPTION_ARG_NONE, &by_size, "Time 1080p, 4K and 8K input instead", nullptr},
      {"memory", 0, 0, G_OPTION_ARG_INT, &memory_frames, "Measure memory over N frames instead",
       "N"},
  }};
  const Owned<GOptionContext, g_option_context_free> options(g_option_context_new(nullptr));
  g_option_context_add_main_entries(options.get(), entries.data(), nullptr);
  if (g_option_context_parse(options.get(), &argc, &argv, nullptr) == FALSE || rounds < 1 ||
      only > std::ssize(kRows)) {
    std::fputs("Unknown option or value; see --help.\n", stderr);
    return 2;
  }
  gst_init(nullptr, nullptr);
  // Not DisableTargets, which Highway 1.0.3's dispatch does not heed.
  constexpr int64_t kWide = HWY_AVX2 | HWY_AVX3 | HWY_AVX3_DL;
  if (narrow != FALSE) hwy::SetSupportedTargetsForTest(hwy::SupportedTargets() & ~kWide);
  const size_t ring_bytes = ring_mb > 0 ? static_cast<size_t>(ring_mb) << 20 : default_ring_bytes();
  const int64_t targets = HWY_SUPPORTED_TARGETS & HWY_TARGETS;  // the lowest bit is the best
  std::printf("%s, %u cores; Highway on %s; GStreamer %d.%d; input ring of %zu MiB\n\n",
              field_of("/proc/cpuinfo", "model name").c_str(), g_get_num_processors(),
              hwy::TargetName(targets & -targets), GST_VERSION_MAJOR, GST_VERSION_MINOR,
              ring_bytes >> 20);
  if (memory_frames > 0) {
    memory(memory_frames);
  } else if (by_size != FALSE) {
    sizes(rounds, ring_bytes);
  } else {
    std::printf("\n%d over target\n", ratios(rounds, ring_bytes, only));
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
