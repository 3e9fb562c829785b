// SPDX-License-Identifier: LGPL-2.1-or-later
// Memory is the ring, overdrive's history and little more, and playing on takes none.
#include <malloc.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "tests/support/rig.h"

namespace lvds::test {
namespace {

double resident_mb() {
  const std::string status = read_file("/proc/self/status");
  return std::stod(status.substr(status.find("RssAnon:") + 8)) * 1024 / 1e6;
}

int64_t page_faults() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_minflt;
}

void check_memory(const std::string& sink, const std::string& format, double allowed_mb) {
  context(cat(sink, " ", format));
  // From here each large block is mapped afresh, so that using it shows as page faults.
  CHECK_EQ(mallopt(M_MMAP_THRESHOLD, 64 << 10), 1);
  CHECK_EQ(prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0), 0);
  std::array<BufferRef, 2> frames;
  for (size_t i = 0; i < frames.size(); ++i) {
    frames[i].reset(gst_buffer_new_allocate(nullptr, 8 << 20, nullptr));
    gst_buffer_memset(frames[i].get(), 0, 60 + 50 * i, 8 << 20);
  }
  const double before = resident_mb();
  Pipeline pipeline("appsrc name=src ! lvdssink name=sink sync=false device=/dev/null " + sink);
  pipeline.set_caps("video/x-raw,width=1920,height=1080,framerate=60/1,format=" + format);
  pipeline.play();
  int pushed = 0;
  const auto play = [&](int count) {
    for (int i = 0; i < count; ++i) pipeline.push(BufferRef(gst_buffer_ref(frames[i % 2].get())));
    CHECK(pipeline.await_stat("frames-shown", (pushed += count) - 1));
  };
  play(40);
  const int64_t faults = page_faults();
  play(100);
  // One frame has over 700 pages, and the ring may still take its last buffer into use.
  CHECK_WITHIN(page_faults() - faults, 0, 6000);
  CHECK_WITHIN(resident_mb() - before, 1, allowed_mb + 16);
}

// The rings have three or four refreshes of (clock / rate) words a port.
LVDS_TEST(plain_video) {
  check_memory("panel=samsung-lsc460hj03 bit-depth=8", "NV12", 3 * 2 * 4 * 74.25 / 60);
}

LVDS_TEST(a_format_that_is_converted_first) {
  check_memory("panel=samsung-lsc460hj03 bit-depth=8", "RGB", 3 * 2 * 4 * 74.25 / 60);
}

LVDS_TEST(every_stage) {
  check_memory("panel=cmo-v216b1-ln1 opc=software overdrive=software video-direction=90r", "NV12",
               4 * 4 * 76.0 / 60 + 1366 * 768 * 6 / 1e6);
}

}  // namespace
}  // namespace lvds::test
