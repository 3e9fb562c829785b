// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/support/fed_panel.h"

#include <fcntl.h>
#include <gst/base/gstbasesink.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <thread>

#include "tests/support/signals.h"

namespace lvds::test {

using namespace std::chrono_literals;

FedPanel::FedPanel() {
  folder.write("fed.panel", profile_text("samsung-lta230an03", {{"width", cat(kSide)},
                                                                {"height", cat(kSide)},
                                                                {"width-mm", ""},
                                                                {"height-mm", ""}}));
  CHECK_EQ(mkfifo(folder.path("fifo").c_str(), 0600), 0);
  fifo_ = ext::Fd::open(folder.path("fifo"), O_RDONLY | O_NONBLOCK);
}

std::string FedPanel::properties() const {
  return cat(" payload=rgb panel=", folder.path("fed.panel"), " device=", folder.path("fifo"), " ");
}

std::optional<uint32_t> FedPanel::take() {
  // The FIFO then holds less than a refresh. That fails while it has more, as it may after a start.
  fcntl(fifo_.get(), F_SETPIPE_SZ, 4096);
  Pixels pixels(size_t{kSide} * kSide);
  for (size_t done = 0; done < 4 * pixels.size();) {
    CHECK(fifo_.wait(POLLIN, 60s));
    const ssize_t got =
        read(fifo_.get(), reinterpret_cast<char*>(pixels.data()) + done, 4 * pixels.size() - done);
    if (got == 0) return {};
    done += std::max<ssize_t>(got, 0);
  }
  return pixels[kSide * kSide / 2 + kSide / 2] & 0xFFFFFF;
}

void FedPanel::shrink() {
  while (fcntl(fifo_.get(), F_SETPIPE_SZ, 4096) < 0) take();
}

int FedPanel::refreshes_until(uint32_t colour) {
  int count = 1;
  while (count < 1000 && take() != colour) ++count;
  return count;
}

void FedPanel::run_free(const std::function<void()>& work, std::chrono::milliseconds period) {
  const std::jthread reader([&](const std::stop_token& stop) {
    for (std::array<char, size_t{4} * kSide * kSide> bytes{}; !stop.stop_requested();) {
      const bool got = read(fifo_.get(), bytes.data(), bytes.size()) > 0;
      std::this_thread::sleep_for(got ? period : 500us);
    }
  });
  work();
}

WiredPanel::WiredPanel() {
  g_setenv("LVDS_LOCK_DIR", folder.path("").c_str(), TRUE);
  folder.write("fed.panel", profile_text("samsung-lta230an03", {{"width", cat(kSide)},
                                                                {"height", cat(kSide)},
                                                                {"data-to-backlight-ms", "50"},
                                                                {"off-time-ms", "50"}}));
  const std::string lines = folder.write("lines", std::string(4096, '\0'));
  folder.write("my.board", cat("[board]\nversion = 1\n[gpio]\nvdd = ", lines,
                               " 0x0 bit 0\nbacklight = ", lines, " 0x0 bit 1\n"));
}

std::string WiredPanel::sink(const std::string& more) const {
  return cat("lvdssink name=sink board=", folder.path("my.board"), " trace=", folder.path("trace"),
             properties(), more);
}

int WiredPanel::levels() const { return read_file(folder.path("lines"))[0]; }

void WiredPanel::check_one_cycle() const {
  using enum Signal;
  CHECK_EQ(levels(), 0);
  const Trace trace(folder.path("trace"));
  for (const Signal signal : {Vdd, Data, Backlight}) CHECK_EQ(trace.changes(signal).size(), 2);
  CHECK(trace.time_of(Data, 0) - trace.time_of(Backlight, 0) >= 100);
  CHECK(trace.time_of(Vdd, 0) > trace.time_of(Data, 0));
}

FedSink::FedSink(FedPanel& panel, const std::string& properties, const std::string& rate)
    : bus(gst_bus_new()), panel_(panel) {
  sink = gst_parse_launch(cat("lvdssink async=false", panel.properties(), properties).c_str(),
                          nullptr);
  gst_element_set_bus(sink, bus.get());
  // The harness turns sync off.
  const gboolean sync = gst_base_sink_get_sync(GST_BASE_SINK(sink));
  harness = gst_harness_new_with_element(sink, "sink", nullptr);
  gst_base_sink_set_sync(GST_BASE_SINK(sink), sync);
  gst_harness_use_systemclock(harness);
  gst_element_set_base_time(sink, gst_clock_get_time(GST_ELEMENT_CLOCK(sink)));
  gst_harness_set_src_caps_str(
      harness, cat("video/x-raw,format=BGRx,width=16,height=4,framerate=", rate).c_str());
  const ext::Fd fifo = ext::Fd::open(panel.folder.path("fifo"), O_RDONLY | O_NONBLOCK);
  fcntl(fifo.get(), F_SETPIPE_SZ, 4096);
}

FedSink::~FedSink() {
  panel_.run_free([&] { gst_harness_teardown(harness); });
  gst_bus_set_flushing(bus.get(), TRUE);  // its messages hold the sink
  gst_object_unref(sink);
}

void FedSink::push(uint32_t colour, GstClockTime pts, GstClockTime duration) const {
  CHECK_EQ(gst_pad_push(harness->srcpad, frame_of(plain(colour), pts, duration).release()),
           GST_FLOW_OK);
}

void FedSink::push_and_draw(uint32_t colour, GstClockTime pts) const {
  const double before = stat("draws");
  push(colour, pts);
  CHECK(eventually([&] { return stat("draws") > before; }));
}

void FedSink::flush() const {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  for (GstEvent* event : {gst_event_new_flush_start(), gst_event_new_flush_stop(TRUE),
                          gst_event_new_segment(&segment)}) {
    CHECK(gst_harness_push_event(harness, event) != FALSE);
  }
}

double FedSink::stat(const char* field) const {
  GstStructure* stats = nullptr;
  g_object_get(sink, "panel-stats", &stats, nullptr);
  return number_in(StructureRef(stats).get(), field);
}

}  // namespace lvds::test
