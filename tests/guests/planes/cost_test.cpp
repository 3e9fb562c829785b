// SPDX-License-Identifier: LGPL-2.1-or-later
// The benchmark of the two routes. The guest's clock counts instructions, whatever the host's load.
#include <sys/resource.h>

#include <atomic>
#include <ctime>

#include "ext/sysfs.h"
#include "tests/guests/planes/screen.h"

namespace lvds::test {
namespace {

constexpr int kWarmUp = 60;
constexpr int kFrames = 60;

struct Feed {
  int width;
  int height;
  int fps;
  int hz;  // of the panel
};
constexpr Feed kUsual{1280, 720, 30, 60};

// Times are in microseconds, for one frame.
struct Cost {
  double process = 0;
  double workers = 0;  // the kernel's, which finish a commit that does not block
  double wakes = 0;
  double reads = 0;  // of each byte of a frame

  [[nodiscard]] double total() const { return process + workers; }
};

double process_time() { return 1e6 * static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double wakes_so_far() {
  rusage usage{};
  CHECK_EQ(getrusage(RUSAGE_SELF, &usage), 0);
  return static_cast<double>(usage.ru_nvcsw);
}

double workers_time() {
  double ns = 0;
  for (const std::string& task : ext::entries_of("/proc", "")) {
    const bool is_task = g_ascii_isdigit(task.back());
    if (is_task && ext::read_attribute(task + "/comm").starts_with("kworker"))
      ns += static_cast<double>(ext::read_number(task + "/schedstat"));
  }
  return ns / 1000;
}

Cost cost_of(const Feed& feed, const std::string& sink) {
  struct Marks {
    std::atomic<int> frames = 0;
    Cost cost;
  } marks;
  const Console console;
  Pipeline pipeline(camera(feed.width, feed.height, feed.fps) +
                    cat("identity eos-after=", kWarmUp + kFrames + 3, " ! ") + sink + " name=sink");
  const GstPadProbeCallback count = [](GstPad*, GstPadProbeInfo*, gpointer data) {
    auto& [frames, cost] = *static_cast<Marks*>(data);
    const int frame = frames++;
    // The workers' time is read outside the span of the process's.
    if (frame == kWarmUp) {
      cost.workers = workers_time();
      cost.wakes = wakes_so_far();
      cost.process = process_time();
    } else if (frame == kWarmUp + kFrames) {
      cost.process = (process_time() - cost.process) / kFrames;
      cost.wakes = (wakes_so_far() - cost.wakes) / kFrames;
      cost.workers = (workers_time() - cost.workers) / kFrames;
    }
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(static_cast<GstPad*>(pipeline.element("sink")->sinkpads->data),
                    GST_PAD_PROBE_TYPE_BUFFER, count, &marks, nullptr);
  CHECK_EQ(pipeline.run(), "");
  if (sink.starts_with("lvdssink")) {
    CHECK(pipeline.stat("frames-shown") >= kWarmUp + kFrames - 3);
    marks.cost.reads =
        pipeline.stat("dmabuf-bytes-read") / (1.5 * feed.width * feed.height) / marks.frames;
  }
  return marks.cost;
}

std::string on_a_plane(const Feed& feed) {
  return cat("lvdssink panel=", panel_for(feed.hz), " offload=require render-rectangle=<0,0,",
             feed.width, ",", feed.height, "> refresh-rate=", feed.hz, "/1 ");
}

void print(const char* name, const Feed& feed, const Cost& cost, const Cost& peer) {
  g_print(
      "  %-9s %5.1f us (%.2fx); with the kernel's workers %5.1f (%.2fx), %.2f%% of the core; %.1f "
      "wake-ups; reads "
      "%.2f%%\n",
      name, cost.process, cost.process / peer.process, cost.total(), cost.total() / peer.total(),
      cost.total() * feed.fps / 1e4, cost.wakes, 100 * cost.reads);
}

LVDS_TEST(the_plane_route_beside_kmssink) {
  // vivid has no 720p above 30 fps.
  for (const Feed& feed : {kUsual,
                           {640, 360, 60, 60},
                           {1280, 720, 25, 50},
                           {1280, 720, 25, 60},
                           {1280, 720, 15, 60},
                           {1280, 720, 25, 100},
                           {1280, 720, 25, 120}}) {
    g_print("CPU time a frame, %dx%d at %d fps on %d Hz (target 2x, or 0.5%% of the core):\n",
            feed.width, feed.height, feed.fps, feed.hz);
    const Cost peer = cost_of(feed, "kmssink driver-name=vkms can-scale=false");
    const Cost plain = cost_of(feed, on_a_plane(feed));
    print("kmssink", feed, peer, peer);
    print("lvdssink", feed, plain, peer);
    CHECK_EQ(plain.reads, 0);
    if (feed.fps != kUsual.fps) continue;
    const Cost opc = cost_of(feed, on_a_plane(feed) + "opc=software");
    print("with OPC", feed, opc, peer);
    print("fakesink", feed, cost_of(feed, "fakesink sync=true"), peer);
    CHECK_WITHIN(opc.reads, 0.001, 0.01);
  }
}

LVDS_TEST(the_drawn_route_reads_each_byte_once) {
  const TempDir folder;
  const std::string ours =
      "lvdssink sync=false pacing=timestamps " + small_panel(folder, "samsung-lta230an03", 160, 96);
  for (const char* work : {"", "video-direction=90r opc=software dither=frc"}) {
    const Cost cost = cost_of(kUsual, ours + work);
    g_print("Reads of each byte, scaled and drawn %s: %.3f (target 1.05)\n", work, cost.reads);
    CHECK_WITHIN(cost.reads, 0.8, 1.05);
  }
}

}  // namespace
}  // namespace lvds::test
