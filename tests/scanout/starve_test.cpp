// SPDX-License-Identifier: LGPL-2.1-or-later
// An application or a disk that stops for as long as it likes does not stop the link.
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "tests/support/fed_panel.h"

namespace lvds::test {
namespace {

// Holds whoever calls wait(), from arm() until the link has carried 300 ms of refreshes.
struct Trap {
  void wait() {
    if (!armed) return;
    caught = true;
    CHECK(eventually([&] { return !armed; }));
  }
  void check_link_is_fed(FedPanel& panel) {
    while (!caught) CHECK(panel.take().has_value());
    for (int i = 0; i < 18; ++i) CHECK(panel.take().has_value());
    armed = false;
  }

  std::atomic<bool> armed = false;
  std::atomic<bool> caught = false;
};

LVDS_TEST(a_bus_handler_that_blocks_leaves_no_gap) {
  for (const char* options :
       {"sync=true", "sync=false pacing=timestamps", "sync=false pacing=arrival"}) {
    context(options);
    Trap trap;
    FedPanel panel;
    const FedSink sink(panel, options, "30/1");
    const GstBusSyncHandler handler = [](GstBus*, GstMessage* message, gpointer data) {
      if (gst_message_has_name(message, "lvds-mode") != FALSE) static_cast<Trap*>(data)->wait();
      return GST_BUS_PASS;
    };
    gst_bus_set_sync_handler(sink.bus.get(), handler, &trap, nullptr);
    sink.push(1);
    CHECK_EQ(panel.refreshes_until(1), 1);
    trap.armed = true;
    std::thread upstream([&] {
      gst_harness_set_src_caps_str(sink.harness, tiny_caps("25/1").c_str());
      for (int i = 0; i < 12; ++i) sink.push(2);
    });
    trap.check_link_is_fed(panel);
    panel.run_free([&] { upstream.join(); });
    CHECK(
        eventually([&] { return panel.take() && std::abs(sink.stat("refresh-hz") - 50) < 0.01; }));
  }
}

LVDS_TEST(a_buffer_whose_release_blocks_leaves_no_gap) {
  Trap trap;
  FedPanel panel;
  const FedSink sink(panel, "enable-last-sample=false sync=false");
  BufferRef slow = frame_of(plain(1));
  gst_mini_object_weak_ref(
      GST_MINI_OBJECT_CAST(slow.get()),
      [](gpointer data, GstMiniObject*) { static_cast<Trap*>(data)->wait(); }, &trap);
  CHECK_EQ(gst_pad_push(sink.harness->srcpad, slow.release()), GST_FLOW_OK);
  CHECK_EQ(panel.refreshes_until(1), 1);
  trap.armed = true;
  sink.push(2);
  trap.check_link_is_fed(panel);
  CHECK(panel.refreshes_until(2) < 1000);
}

LVDS_TEST(a_trace_that_nobody_reads_is_named_and_the_link_is_fed) {
  FedPanel panel;
  const std::string trace = panel.folder.path("trace");
  CHECK_EQ(mkfifo(trace.c_str(), 0600), 0);
  CHECK_HAS(Pipeline("videotestsrc ! lvdssink trace=" + trace + panel.properties()).run(),
            "The trace cannot be written");

  const ext::Fd full = ext::Fd::open(trace, O_RDWR | O_NONBLOCK);
  while (write(full.get(), "filling", 7) > 0) continue;
  const FedSink sink(panel, "sync=false trace=" + trace);
  sink.push(1);
  // The write waits for a second before it fails, and refreshes go out all that time.
  MiniRef<GstMessage> warning;
  int refreshes = 0;
  for (; !warning; ++refreshes) {
    CHECK(panel.take() == 1U);
    warning.reset(gst_bus_pop_filtered(
        sink.bus.get(), static_cast<GstMessageType>(GST_MESSAGE_WARNING | GST_MESSAGE_ERROR)));
  }
  CHECK_EQ(warning->type, GST_MESSAGE_WARNING);
  GError* said = nullptr;
  gst_message_parse_warning(warning.get(), &said, nullptr);
  const Owned<GError, g_error_free> owner(said);
  CHECK_HAS(said->message, "The trace cannot be written");
  CHECK(refreshes > 10);
  sink.push_and_draw(2);
  CHECK_WITHIN(panel.refreshes_until(2), 1, 2);
}

}  // namespace
}  // namespace lvds::test
