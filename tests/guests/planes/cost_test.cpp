// The benchmark of the two routes. The guest's clock counts instructions, so a run repeats itself.
#include <atomic>
#include <ctime>

#include "tests/guests/planes/screen.h"

namespace lvds::test {
namespace {

constexpr int kWidth = 1280;
constexpr int kHeight = 720;
constexpr double kFrameBytes = kWidth * kHeight * 1.5;
constexpr int kWarmUp = 12;
constexpr int kFrames = 30;

struct Cost {
  double microseconds = 0;  // of the whole process, for one frame
  double reads = 0;         // of each byte of a frame
};

Cost cost_of(const std::string& sink) {
  struct Marks {
    std::atomic<int> frames = 0;
    std::array<std::clock_t, 2> cpu{};
  } marks;
  const Console console;
  Pipeline pipeline(camera(kWidth, kHeight) +
                    cat("identity eos-after=", kWarmUp + kFrames + 3, " ! ") + sink + " name=sink");
  const GstPadProbeCallback count = [](GstPad*, GstPadProbeInfo*, gpointer data) {
    auto& seen = *static_cast<Marks*>(data);
    const int frame = seen.frames++;
    if (frame == kWarmUp || frame == kWarmUp + kFrames)
      seen.cpu[frame == kWarmUp ? 0 : 1] = std::clock();
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(static_cast<GstPad*>(pipeline.element("sink")->sinkpads->data),
                    GST_PAD_PROBE_TYPE_BUFFER, count, &marks, nullptr);
  CHECK_EQ(pipeline.run(), "");
  Cost cost{1e6 * static_cast<double>(marks.cpu[1] - marks.cpu[0]) / CLOCKS_PER_SEC / kFrames};
  if (sink.starts_with("lvdssink")) {
    CHECK(pipeline.stat("frames-shown") >= kFrames);
    cost.reads = pipeline.stat("dmabuf-bytes-read") / kFrameBytes / marks.frames;
  }
  return cost;
}

LVDS_TEST(the_plane_route_beside_kmssink) {
  const std::string ours =
      "lvdssink panel=samsung-lta230an03 offload=require render-rectangle=<0,0,1280,720> ";
  const Cost source = cost_of("fakesink sync=true");
  const Cost peer = cost_of("kmssink driver-name=vkms can-scale=false");
  const Cost plain = cost_of(ours);
  const Cost opc = cost_of(ours + "opc=software");
  g_print(
      "CPU time a frame, us: fakesink %.0f, kmssink %.0f, lvdssink %.0f (%.2fx; target 1.2x), with "
      "OPC %.0f (%.2fx)\n",
      source.microseconds, peer.microseconds, plain.microseconds,
      plain.microseconds / peer.microseconds, opc.microseconds,
      opc.microseconds / peer.microseconds);
  g_print("Read of each frame: %.2f%%, and with OPC %.2f%% (target 1%%)\n", 100 * plain.reads,
          100 * opc.reads);
  CHECK_EQ(plain.reads, 0);
  CHECK_WITHIN(opc.reads, 0.001, 0.01);
}

LVDS_TEST(the_drawn_route_reads_each_byte_once) {
  const TempDir folder;
  const std::string ours =
      "lvdssink sync=false pacing=timestamps " + small_panel(folder, "samsung-lta230an03", 160, 96);
  for (const char* work : {"", "video-direction=90r opc=software dither=frc"}) {
    const Cost cost = cost_of(ours + work);
    g_print("Reads of each byte, scaled and drawn %s: %.3f (target 1.05)\n", work, cost.reads);
    CHECK_WITHIN(cost.reads, 0.8, 1.05);
  }
}

}  // namespace
}  // namespace lvds::test
