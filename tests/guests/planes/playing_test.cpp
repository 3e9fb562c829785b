// SPDX-License-Identifier: LGPL-2.1-or-later
// Video that moves on a plane: its flips by the kernel's trace, and its buffers' way back.
#include <sys/prctl.h>

#include <set>

#include "panel/text_file.h"
#include "tests/guests/planes/screen.h"

namespace lvds::test {
namespace {

// Enough for the sink to have measured the card's period.
constexpr int kSettled = 60;

constexpr const char* kTrace = "/sys/kernel/tracing/trace";

void start_trace() {
  write_text(kTrace, "");
  const std::string event = "/sys/kernel/tracing/events/drm/drm_vblank_event_delivered/";
  write_text(event + "filter", "file == 0");  // a commit's own, and none that a program asked for
  write_text(event + "enable", "1");
}

// Since then: a digit for the refreshes from each commit that the kernel finished to the next.
std::string flip_gaps() {
  std::string digits;
  int last = -1;
  for (const std::string& line : split(read_file(kTrace), "\n")) {
    if (line.find("seq=") == std::string::npos) continue;
    const int blank = std::stoi(line.substr(line.find("seq=") + 4));
    if (last >= 0) digits += cat(blank - last);
    last = blank;
  }
  return digits;
}

// An application that has a fixed number of dmabufs, and asks the sink nothing.
class Decoder {
 public:
  Decoder(int fps, int buffers, const std::string& properties = "", int hz = 60)
      : video_{"NV12", 96, 64, fps},
        player_(video_, cat(small_panel(folder_, panel_for(hz), 128, 96), "refresh-rate=", hz,
                            "/1 render-rectangle=<0,0,96,64> ", properties)) {
    for (int i = 0; i < buffers; ++i) frames_.push_back(heap_frame(video_.caps(), ""));
  }

  Player* operator->() { return &player_; }

  // Each frame takes `work_ms` to make, once there is a buffer for it.
  void play(
      int frames, double work_ms = 0,
      const std::function<void(int, GstBuffer*)>& edit = [](int, GstBuffer*) {}) {
    for (int i = 0; i < frames; ++i) {
      const size_t index = sent_++ % frames_.size();
      await("a buffer", [&] {
        const std::lock_guard lock(mutex_);
        return busy_.insert(index).second;
      });
      sleep_ms(work_ms);
      BufferRef buffer(gst_buffer_copy(frames_[index].get()));
      gst_mini_object_weak_ref(GST_MINI_OBJECT_CAST(buffer.get()), on_return,
                               new std::pair(this, index));
      edit(i, buffer.get());
      player_.send(0, std::move(buffer));
    }
  }

  int held() {
    const std::lock_guard lock(mutex_);
    return static_cast<int>(busy_.size());
  }
  // The names of those on which buffers have come back, since the last call.
  std::string threads() {
    const std::lock_guard lock(mutex_);
    return join(std::exchange(threads_, {}), " ");
  }

 private:
  static void on_return(gpointer data, GstMiniObject* /*buffer*/) {
    const std::unique_ptr<std::pair<Decoder*, size_t>> loan(
        static_cast<std::pair<Decoder*, size_t>*>(data));
    std::array<char, 16> name{};
    prctl(PR_GET_NAME, name.data());
    const std::lock_guard lock(loan->first->mutex_);
    loan->first->threads_.insert(name.data());
    loan->first->busy_.erase(loan->second);
  }

  std::mutex mutex_;
  std::set<size_t> busy_;
  std::set<std::string> threads_;
  std::vector<BufferRef> frames_;
  size_t sent_ = 0;
  const Console console_;
  const TempDir folder_;
  const Video video_;
  Player player_;
};

void check_beat(const std::string& gaps, const std::string& beat, size_t least) {
  std::string even;
  while (even.size() < gaps.size() + beat.size()) even += beat;
  CHECK_HAS(even, gaps);
  CHECK(gaps.size() >= least);
}

LVDS_TEST(the_kernel_flips_in_an_even_cadence) {
  for (const auto& [fps, hz, beat] : {std::tuple{60, 60, "1"},
                                      {30, 60, "2"},
                                      {24, 60, "23"},
                                      {15, 60, "4"},
                                      {12, 60, "5"},
                                      {24, 120, "5"},
                                      {25, 120, "55554"}}) {
    context(cat(fps, " fps on ", hz, " Hz"));
    Decoder decoder(fps, 10, "", hz);
    decoder.play(kSettled);
    decoder.threads();
    start_trace();
    decoder.play(40);
    check_beat(flip_gaps(), beat, 35);
    CHECK_EQ(decoder.threads(), "lvds-release");
    CHECK_EQ(decoder->stat("draws"), 0);
  }
}

LVDS_TEST(fewer_buffers_than_the_sink_asks_for_keep_the_cadence) {
  for (const auto& [fps, buffers, beat] : {std::tuple{30, 3, "2"}, {24, 3, "23"}, {10, 2, "6"}}) {
    context(cat(fps, " fps"));
    Decoder decoder(fps, buffers);
    decoder.play(kSettled, 20);
    start_trace();
    decoder.play(40, 20);
    check_beat(flip_gaps(), beat, 35);
    CHECK(decoder.threads().find("lvds-present") == std::string::npos);
  }
}

// Each new size needs a test commit, which has to get past the flips.
LVDS_TEST(subtitles_that_come_and_go_cost_no_frame_at_60_fps) {
  Decoder decoder(60, 10);
  decoder.play(kSettled);
  const double dropped = decoder->stat("frames-dropped");
  const auto text = subtitle();
  start_trace();
  decoder.play(120, 0, [&](int frame, GstBuffer* buffer) {
    if (frame % 23 < 11 || frame > 100)
      gst_buffer_add_video_overlay_composition_meta(buffer, text.get());
  });
  check_beat(flip_gaps(), "1", 110);
  CHECK_EQ(decoder->stat("frames-dropped"), dropped);
  CHECK_EQ(plane_formats(), "XR24 NV12 AR24");
}

LVDS_TEST(qos_tells_which_frames_are_late) {
  std::string marks;  // a # for each event of a late frame, and a dot for the others
  Decoder decoder(30, 10, "max-lateness=-1");
  const GstPadProbeCallback note = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
    if (GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) != GST_EVENT_QOS) return GST_PAD_PROBE_OK;
    GstClockTimeDiff late = 0;
    gst_event_parse_qos(GST_PAD_PROBE_INFO_EVENT(info), nullptr, nullptr, &late, nullptr);
    *static_cast<std::string*>(data) += late > 0 ? '#' : '.';
    return GST_PAD_PROBE_OK;
  };
  decoder.play(kSettled);
  gst_pad_add_probe(static_cast<GstPad*>(decoder->element("src")->srcpads->data),
                    GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, note, &marks, nullptr);
  decoder.play(24);
  CHECK(decoder->await_stat("frames-shown", kSettled + 24));
  sleep_ms(200);
  decoder.play(30);
  decoder->stop();
  // The stall makes about six frames late.
  context(marks);
  CHECK(g_regex_match_simple(R"(^\.{24,34}#{5,7}\.{15,25}$)", marks.c_str(), {}, {}) != FALSE);
}

LVDS_TEST(a_pause_and_a_stall_give_back_the_frames_that_have_been_shown) {
  Decoder decoder(30, 10, "enable-last-sample=false");
  decoder.play(kSettled);
  CHECK(decoder->reach(GST_STATE_PAUSED));
  // The preroll is on show, and does not count as shown.
  await("the frames before the pause",
        [&] { return decoder.held() == kSettled - decoder->stat("frames-shown"); });
  decoder->play();
  await("all but the last frame", [&] { return decoder.held() == 1; });
  decoder->stop();
  CHECK_EQ(decoder.held(), 0);
}

LVDS_TEST(video_leaves_the_plane_and_comes_back_with_no_frame_lost) {
  Decoder decoder(30, 10);
  decoder.play(kSettled);
  for (const auto& [dither, planes] : {std::pair{"spatial", "XR24"},
                                       {"none", "XR24 NV12"},
                                       {"frc", "XR24"},
                                       {"none", "XR24 NV12"}}) {
    decoder->set("dither", dither);
    decoder.play(12);
    CHECK_EQ(plane_formats(), planes);
  }
  CHECK_EQ(decoder->stat("frames-dropped"), 0);
}

LVDS_TEST(a_frame_that_no_plane_takes_ends_a_stream_that_requires_one) {
  Decoder decoder(30, 10, "offload=require");
  decoder.play(kSettled);
  decoder.play(1, 0, [](int, GstBuffer* buffer) {
    gst_buffer_add_video_crop_meta(buffer)->width = 48;
    gst_buffer_get_video_crop_meta(buffer)->height = 32;
  });
  CHECK_HAS(decoder->wait(), "offload=require cannot be met");
  decoder->stop();
  CHECK_EQ(decoder.held(), 0);
}

}  // namespace
}  // namespace lvds::test
