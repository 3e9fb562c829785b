// SPDX-License-Identifier: LGPL-2.1-or-later
// The capture and the FIFO: every byte arrives, and every fault ends in a clear error.
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <thread>

#include "ext/fd.h"
#include "tests/support/rig.h"
#include "tests/support/signals.h"

namespace lvds::test {
namespace {

std::string balls(int frames, const std::string& device) {
  return cat("videotestsrc pattern=ball num-buffers=", frames,
             " ! video/x-raw,format=I420,width=320,height=180,framerate=25/1 ! ",
             "lvdssink name=sink sync=false panel=cmo-v315b3-ln3 device=", device);
}

std::string make_fifo(const TempDir& folder) {
  CHECK_EQ(mkfifo(folder.path("fifo").c_str(), 0600), 0);
  return folder.path("fifo");
}

std::string read_some(const ext::Fd& fd, size_t count) {
  std::string bytes;
  std::array<char, 3001> piece{};
  for (ssize_t got = 1; got > 0 && bytes.size() < count;) {
    got = read(fd.get(), piece.data(), piece.size());
    bytes.append(piece.data(), std::max<ssize_t>(got, 0));
  }
  return bytes;
}

// The frame numbers in a capture of numbered frames.
std::string refreshes_of(const std::string& rate, const std::vector<BufferRef>& frames,
                         const std::string& options = "") {
  const TempDir folder;
  Pipeline pipeline(cat("appsrc name=src ! lvdssink sync=false payload=rgb bit-depth=8 ", options,
                        " panel=", folder.write("p.panel", tiny_profile()),
                        " device=", folder.path("out")));
  pipeline.set_caps(tiny_caps(rate));
  pipeline.play();
  for (const BufferRef& frame : frames) pipeline.push(BufferRef(gst_buffer_ref(frame.get())));
  pipeline.end_stream();
  CHECK_EQ(pipeline.wait(), "");
  pipeline.stop();
  return join(first_pixels(folder.path("out")), "");
}

std::vector<BufferRef> stream(int count, int fps, GstClockTime start = 0) {
  std::vector<BufferRef> frames;
  frames.reserve(count);
  for (int i = 0; i < count; ++i) frames.push_back(numbered_frame(i, fps, start));
  return frames;
}

LVDS_TEST(timestamps_alone_decide_a_capture) {
  CHECK_EQ(refreshes_of("25/1", stream(10, 25)), "00112233445566778899");
  CHECK_EQ(refreshes_of("25/1", stream(3, 25, 3600 * GST_SECOND)), "001122");
  CHECK_EQ(refreshes_of("24/1", stream(4, 24)), "0001122233");
  CHECK_EQ(refreshes_of("24/1", stream(4, 24), "refresh-rate=50/1"), "00112233");
  CHECK_EQ(refreshes_of("120/1", stream(8, 120)).size(), 4);

  std::vector<BufferRef> gap = stream(4, 25);
  gap.erase(gap.begin() + 2);
  CHECK_EQ(refreshes_of("25/1", gap), "00111133");

  std::vector<BufferRef> untimed;
  for (const uint32_t colour : {1, 2, 3}) untimed.push_back(frame_of(plain(colour)));
  CHECK_EQ(refreshes_of("0/1", untimed), "123");
  CHECK_EQ(refreshes_of("25/1", untimed), "112233");
}

LVDS_TEST(a_slow_fifo_gets_the_bytes_of_a_capture) {
  const TempDir folder;
  CHECK_EQ(Pipeline(balls(3, folder.path("capture"))).run(), "");
  const std::string fifo = make_fifo(folder);
  std::string got;
  std::thread reader([&] { got = read_some(ext::Fd(open(fifo.c_str(), O_RDONLY)), SIZE_MAX); });
  CHECK_EQ(Pipeline(balls(3, fifo)).run(), "");
  reader.join();
  const std::string want = read_file(folder.path("capture"));
  CHECK_NEAR(want.size(), 6 * 4 * 76e6 / 50, 400);
  // A busy machine may add a filler refresh after the last.
  CHECK(got.starts_with(want));
}

LVDS_TEST(a_fifo_gets_the_records_of_a_capture) {
  const TempDir folder;
  CHECK_EQ(Pipeline(balls(3, folder.path("capture") + " framing=framed")).run(), "");
  const std::string fifo = make_fifo(folder);
  std::string got;
  std::thread reader([&] { got = read_some(ext::Fd(open(fifo.c_str(), O_RDONLY)), SIZE_MAX); });
  CHECK_EQ(Pipeline(balls(3, fifo + " framing=framed")).run(), "");
  reader.join();
  const std::string want = read_file(folder.path("capture"));
  CHECK_EQ(want.size(), 3 * (1366 * 768 * 4 + 3 * 64));
  CHECK(got.starts_with(want));
}

LVDS_TEST(a_stop_does_not_hang_on_a_fifo) {
  const TempDir folder;
  const std::string fifo = make_fifo(folder);
  for (const bool has_reader : {false, true}) {
    const ext::Fd reader(has_reader ? open(fifo.c_str(), O_RDONLY | O_NONBLOCK) : -1);
    Pipeline pipeline(balls(100, fifo));
    pipeline.play();
    CHECK(pipeline.await_stat(has_reader ? "refreshes" : "draws", 1));
    pipeline.stop();
    CHECK_EQ(pipeline.error, "");
    CHECK(pipeline.stat("refreshes") <= 1);
  }
}

LVDS_TEST(a_closed_fifo_is_an_error) {
  const TempDir folder;
  const std::string fifo = make_fifo(folder);
  std::thread reader([&] { read_some(ext::Fd(open(fifo.c_str(), O_RDONLY)), 100'000); });
  const std::string error = Pipeline(balls(100, fifo)).run();
  reader.join();
  CHECK_HAS(error, fifo);
  CHECK_HAS(error, "Broken pipe");
}

LVDS_TEST(a_full_disk_is_an_error) {
  CHECK_HAS(Pipeline(balls(100, "/dev/full")).run(), "No space left on device");
}

LVDS_TEST(a_failed_capture_goes_down_in_order) {
  const TempDir folder;
  const rlimit limit{8 << 20, 8 << 20};
  CHECK_EQ(setrlimit(RLIMIT_FSIZE, &limit), 0);
  CHECK_HAS(Pipeline(balls(100, folder.path("capture")) + " trace=" + folder.path("trace")).run(),
            "File too large");
  const Trace trace(folder.path("trace"));
  CHECK(trace.time_of(Signal::Data, 0) >= trace.time_of(Signal::Backlight, 0) + 100);
  CHECK_WITHIN(trace.time_of(Signal::Vdd, 0) - trace.time_of(Signal::Data, 0), 0.001, 50);
}

LVDS_TEST(wrong_settings_name_the_cause_and_the_cure) {
  const TempDir folder;
  const std::string kept = folder.write("kept", "precious");
  const std::string cmo = "panel=cmo-v315b3-ln3 ";
  const std::vector<std::array<std::string, 3>> cases{
      {"panel=cmo-v315", "cmo-v315", "lg-lc320wud"},
      {"panel=auto", "panel=auto needs", "samsung-lta230an03"},
      {"panel=" + folder.write("broken.panel", "[panel]\nversion = 1\nwidth = wide\n"),
       "broken.panel", "width"},
      {cmo + "bit-depth=10", "bit-depth=10", "It takes 8"},
      {"panel=lg-lc320wud bit-depth=7", "bit-depth=7", "8 or 10"},
      {cmo + "refresh-rate=55/1", "55", "47 to 53"},
      {"panel=cmo-v216b1-ln1 framing=active", "framing=active", "framing=raster"},
      {"panel=cmo-v216b1-ln1 framing=framed", "framing=framed", "framing=raster"},
      {cmo + "framing=framed payload=rgb", "framing=framed needs lane words", "raster or active"},
      {"panel=cmo-v216b1-ln1 mapping=jeida", "mapping=jeida", "It takes auto"},
      {cmo + "opc=panel", "opc=panel", "software"},
      {cmo + "aging=true", "aging=true", "It takes false"},
      {cmo + "no-signal-pattern=true", "no-signal-pattern=true", "It takes false"},
      {cmo + "analog-dimming=10", "analog-dimming", "use dimming"},
      {cmo + "board=" + folder.path("none.board"), "none.board", "No such file"},
      {cmo + "snapshot=" + folder.path("a.png"), "snapshot", "device=virtual"},
      {cmo + "trace=" + kept, "overwrite", "its own file"},
      {cmo + "trace=" + folder.path("none/trace"), "none/trace", "No such file"},
      {cmo + "device=" + folder.path(""), "folder", "file"},
      {cmo + "device=/dev/lvds-absent", "/dev/lvds-absent", "driver"}};
  for (const auto& [options, cause, cure] : cases) {
    context(options);
    const std::string error =
        Pipeline(cat("videotestsrc num-buffers=1 ! lvdssink device=", kept, " ", options)).run();
    CHECK_HAS(error, cause);
    CHECK_HAS(error, cure);
    CHECK_EQ(read_file(kept), "precious");
  }
  CHECK(!std::filesystem::exists("/dev/lvds-absent"));
}

LVDS_TEST(a_buffer_smaller_than_its_caps_is_an_error) {
  Pipeline pipeline("appsrc name=src ! lvdssink panel=cmo-v315b3-ln3 device=virtual");
  pipeline.set_caps(tiny_caps());
  pipeline.play();
  pipeline.push(frame_of(Pixels(10), 0));
  CHECK_HAS(pipeline.wait(), "40 bytes");
  CHECK_HAS(pipeline.error, "256");
}

LVDS_TEST(two_sinks_cannot_share_a_device) {
  const TempDir folder;
  const std::string fifo = make_fifo(folder);
  const ext::Fd reader(open(fifo.c_str(), O_RDONLY | O_NONBLOCK));
  Pipeline first(balls(100, fifo));
  CHECK(first.reach(GST_STATE_PAUSED));
  CHECK_HAS(Pipeline(balls(100, fifo)).run(), "another sink is using it");
}

}  // namespace
}  // namespace lvds::test
