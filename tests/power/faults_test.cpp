// SPDX-License-Identifier: LGPL-2.1-or-later
// Random use of the whole element, with faults, judged from its trace by the datasheet's checker.
// LVDS_SEQUENCES and LVDS_SEED set how many sequences there are, and the first one's seed.
#include <fcntl.h>
#include <sys/mman.h>

#include <fstream>
#include <random>

#include "power/trace.h"
#include "simulator/signal_check.h"
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

struct Coverage {
  int lit = 0;
  int device_errors = 0;
  int bad_buffers = 0;
  int mode_changes = 0;
  int never_powered = 0;
  int woken = 0;
};

struct MemoryFile {
  ext::Fd fd{memfd_create("lvds", MFD_ALLOW_SEALING | MFD_CLOEXEC)};
  std::string path = cat("/proc/self/fd/", fd.get());
};

class Bench {
 public:
  // One line length, so that a start does not spend its time on the choice of mode.
  Bench(const TempDir& folder, const std::string& panel)
      : sink_(GST_ELEMENT(gst_object_ref_sink(
            gst_parse_launch("lvdssink sync=false async=false payload=rgb n-threads=1", nullptr)))),
        source_(GST_PAD(gst_object_ref_sink(gst_pad_new("src", GST_PAD_SRC)))),
        bus_(gst_bus_new()) {
    const double clocks = parse_profile(profile_text(panel), panel).timing.h_total.typical;
    const std::string text =
        profile_text(panel, {{"width", "16"}, {"height", "4"}, {"h-total", cat(clocks)}});
    profile_ = parse_profile(text, panel);
    g_object_set(sink_.get(), "panel", folder.write(panel + ".panel", text).c_str(), nullptr);
    gst_element_set_bus(sink_.get(), bus_.get());
    CHECK_EQ(gst_pad_link(source_.get(), static_cast<GstPad*>(sink_->sinkpads->data)),
             GST_PAD_LINK_OK);
  }

  void run(unsigned seed, Coverage& seen) {
    random_.seed(seed);
    const MemoryFile device;
    const MemoryFile trace;
    g_object_set(sink_.get(), "device", device.path.c_str(), "trace", trace.path.c_str(), nullptr);
    CHECK_EQ(gst_element_set_state(sink_.get(), GST_STATE_PLAYING), GST_STATE_CHANGE_SUCCESS);
    gst_pad_set_active(source_.get(), TRUE);
    gst_pad_push_event(source_.get(), gst_event_new_stream_start("random"));
    new_caps();
    new_segment();
    faulty_ = false;
    set("standby", cat(below(30) == 0));
    for (unsigned steps = below(14); steps > 0 && act(device); --steps) continue;
    gst_element_set_state(sink_.get(), below(2) == 0 ? GST_STATE_READY : GST_STATE_NULL);
    gst_pad_set_active(source_.get(), FALSE);
    read_bus(seen);
    judge(trace.path, seen);
  }

  ~Bench() { gst_element_set_state(sink_.get(), GST_STATE_NULL); }
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;

 private:
  unsigned below(unsigned limit) { return random_() % limit; }
  void set(const char* name, const std::string& value) {
    gst_util_set_object_arg(G_OBJECT(sink_.get()), name, value.c_str());
  }

  void new_caps() {
    constexpr std::array kRates{"24/1", "25/1", "60/1", "0/1"};
    const MiniRef<GstCaps> caps(
        gst_caps_from_string(tiny_caps(kRates[below(kRates.size())]).c_str()));
    gst_pad_push_event(source_.get(), gst_event_new_caps(caps.get()));
  }

  void new_segment() {
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    gst_pad_push_event(source_.get(), gst_event_new_segment(&segment));
    time_ = 0;
  }

  bool push(const Pixels& pixels) {
    time_ += (1 + below(60)) * GST_MSECOND;
    return gst_pad_push(source_.get(), frame_of(pixels, time_).release()) == GST_FLOW_OK;
  }

  // False where the stream cannot go on.
  bool act(const MemoryFile& device) {
    switch (below(22)) {
      case 0:  // from now on, each write to the device fails
        faulty_ = true;
        return fcntl(device.fd.get(), F_ADD_SEALS, F_SEAL_GROW) == 0;
      case 1:
        faulty_ = true;
        return push(Pixels(3));
      case 2:
      case 3:
        new_caps();
        return true;
      case 4:
        gst_pad_push_event(source_.get(), gst_event_new_flush_start());
        gst_pad_push_event(source_.get(), gst_event_new_flush_stop(TRUE));
        new_segment();
        return true;
      case 5:
        gst_element_set_state(sink_.get(), GST_STATE_PAUSED);
        return gst_element_set_state(sink_.get(), GST_STATE_PLAYING) == GST_STATE_CHANGE_SUCCESS;
      case 6:
      case 7:
        set("dimming", cat(std::array{0, 5, 25, 60, 100}[below(5)]));
        set("deep-dimming", cat(below(2)));
        return true;
      case 8:
        set("opc", std::array{"off", "auto", "software"}[below(3)]);
        return true;
      case 9:
        gst_pad_push_event(source_.get(), gst_event_new_eos());
        return false;
      case 10:
        set("standby", cat(below(2)));
        return true;
      case 11:  // more frames than the sink queues, so that the panel has to follow
        for (const char* standby : {"false", "true", "false"}) {
          set("standby", standby);
          for (unsigned frames = below(8); frames > 0; --frames) {
            if (!push(plain(frames))) return false;
          }
        }
        return true;
      default:
        return push(plain(0x010101 * below(256)));
    }
  }

  void read_bus(Coverage& seen) {
    int modes = 0;
    while (const MiniRef<GstMessage> message{gst_bus_pop(bus_.get())}) {
      modes += gst_message_has_name(message.get(), "lvds-mode");
      if (message->type != GST_MESSAGE_ERROR) continue;
      GError* error = nullptr;
      gst_message_parse_error(message.get(), &error, nullptr);
      const Owned<GError, g_error_free> owner(error);
      if (!faulty_) CHECK_EQ(std::string(error->message), "");
      ++(error->domain == GST_STREAM_ERROR ? seen.bad_buffers : seen.device_errors);
    }
    seen.mode_changes += modes > 1 ? 1 : 0;
  }

  void judge(const std::string& path, Coverage& seen) const {
    std::ifstream file(path);
    if (file.peek() == EOF) {
      ++seen.never_powered;
      return;
    }
    int starts = 0;
    SignalCheck check(profile_, profile_.signals(), profile_.power.vdd_rise);
    check.finish(read_trace(file, path,
                            {[](const SignalSet&) {},
                             [&](Micros now, Signal signal, double value) {
                               check.change(now, signal, value);
                               seen.woken +=
                                   signal == Signal::Vdd && value != 0 && ++starts == 2 ? 1 : 0;
                               seen.lit += signal == Signal::Backlight && value != 0 ? 1 : 0;
                             }}));
    CHECK_EQ(describe(check.take()), "");
  }

  ObjectRef<GstElement> sink_;
  ObjectRef<GstPad> source_;
  ObjectRef<GstBus> bus_;
  Profile profile_;
  std::minstd_rand random_;
  GstClockTime time_ = 0;
  bool faulty_ = false;
};

unsigned setting(const char* name, unsigned usual) {
  return g_getenv(name) != nullptr ? std::stoul(g_getenv(name)) : usual;
}

LVDS_TEST(random_sequences_through_the_element_break_no_rule) {
  const TempDir folder;
  const unsigned count = setting("LVDS_SEQUENCES", 10'000);
  unsigned seed = setting("LVDS_SEED", 1);
  Coverage seen;
  for (const std::string& panel : all_panels()) {
    Bench bench(folder, panel);
    for (unsigned i = 0; i < count / all_panels().size(); ++i, ++seed) {
      context(cat(panel, ", seed ", seed));
      bench.run(seed * 2654435761U, seen);
    }
  }
  g_print(
      "%u sequences: %d lamp starts, %d device errors, %d bad buffers, %d with a new mode, %d "
      "never powered, %d woken from standby\n",
      count, seen.lit, seen.device_errors, seen.bad_buffers, seen.mode_changes, seen.never_powered,
      seen.woken);
  for (const int times : {seen.lit, seen.device_errors, seen.bad_buffers, seen.mode_changes,
                          seen.never_powered, seen.woken})
    CHECK(times > count / 100.0);
}

}  // namespace
}  // namespace lvds::test
