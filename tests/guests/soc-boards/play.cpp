// SPDX-License-Identifier: LGPL-2.1-or-later
// play PIPELINE ACTION...: plays in the guest, and prints what the kernel saw. The sink is named
// "s".
//
//   SECONDS              waits
//   NAME.PROPERTY=VALUE  sets a property
//   look                 the planes that are on, with the first word of each one's framebuffer
//   words=OFFSET,COUNT   the display's registers
//   flips=SECONDS        the refreshes from each commit that the kernel finished to the next
//   cpu=SECONDS          the share of the core that this process and the kernel's workers took
//   offer=CAPS           the sink's answer to a caps query with this filter
//   log=THRESHOLDS       as the first action: turns the debug log on
//   ready                as the first action: goes no further than READY
//   kill                 dies at once
#include <fcntl.h>
#include <gst/gst.h>
#include <libdrm/drm.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <csignal>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>

#include "picture/input/gst_refs.h"
#include "tests/guests/soc-boards/decoder.h"

namespace {

using lvds::MiniRef;
using lvds::take_string;

const std::string kTracing = "/sys/kernel/tracing/";

void write_to(const std::string& path, const std::string& text) { std::ofstream(path) << text; }
void sleep_for(const std::string& seconds) {
  g_usleep(static_cast<gulong>(std::stod(seconds) * 1e6));
}

uint32_t first_word_of(uint32_t framebuffer) {
  static const int card = open("/dev/dri/card0", O_RDWR | O_CLOEXEC);
  drm_mode_fb_cmd2 found{.fb_id = framebuffer};
  if (ioctl(card, DRM_IOCTL_MODE_GETFB2, &found) != 0) return 0;
  drm_mode_map_dumb map{.handle = found.handles[0]};
  ioctl(card, DRM_IOCTL_MODE_MAP_DUMB, &map);
  void* memory = mmap(nullptr, 4096, PROT_READ, MAP_SHARED, card, static_cast<off_t>(map.offset));
  return memory == MAP_FAILED ? 0 : *static_cast<uint32_t*>(memory);
}

void look() {
  std::ostringstream state;
  state << std::ifstream("/sys/kernel/debug/dri/0/state").rdbuf() << "end\n";
  std::istringstream lines(state.str());
  std::cout << "@look\n";
  std::string plane;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("\t")) {
      plane += " " + line.substr(line.find_first_not_of('\t'));
      continue;
    }
    if (plane.starts_with("plane[") && plane.find("crtc=(null)") == std::string::npos) {
      std::cout << "@plane " << plane
                << " word=" << first_word_of(std::stoul(plane.substr(plane.find(" fb=") + 4)))
                << "\n";
      // For kmssink, which does not choose a plane by its formats.
      if (plane.find("format=NV12") != std::string::npos)
        write_to("/tmp/plane", std::to_string(std::stoi(plane.substr(6))));
    }
    plane = line;
  }
}

void print_words(const std::string& range) {
  std::ifstream registers("/sys/kernel/debug/ram-soc/registers");
  registers.seekg(std::stol(range));
  std::cout << "@words";
  for (int count = std::stoi(range.substr(range.find(',') + 1)); count > 0; --count) {
    uint32_t word = 0;
    registers.read(reinterpret_cast<char*>(&word), sizeof word);
    std::cout << " " << word;
  }
  std::cout << "\n";
}

void print_flips(const std::string& seconds) {
  const std::string instance = kTracing + "instances/flips/";
  write_to(instance + "trace", "");
  write_to(instance + "events/drm/drm_vblank_event_delivered/enable", "1");
  sleep_for(seconds);
  write_to(instance + "events/drm/drm_vblank_event_delivered/enable", "0");
  std::ifstream trace(instance + "trace");
  std::cout << "@flips ";
  int last = -1;
  for (std::string line; std::getline(trace, line);) {
    if (line.find("seq=") == std::string::npos) continue;
    const int vblank = std::stoi(line.substr(line.find("seq=") + 4));
    if (last >= 0) std::cout << vblank - last;
    last = vblank;
  }
  std::cout << "\n";
}

double workers_seconds() {
  double ns = 0;
  for (const auto& task : std::filesystem::directory_iterator("/proc")) {
    std::string name;
    double own = 0;
    if (std::ifstream(task.path() / "comm") >> name && name.starts_with("kworker") &&
        std::ifstream(task.path() / "schedstat") >> own)
      ns += own;
  }
  return ns / 1e9;
}

// The workers' time is read outside the span of the process's.
void print_cpu(const std::string& seconds) {
  const double workers = workers_seconds();
  const std::clock_t start = std::clock();
  sleep_for(seconds);
  const double process = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  std::cout << "@cpu " << 100 * (process + workers_seconds() - workers) / std::stod(seconds)
            << "\n";
}

void print_news(GstElement* pipeline, GstElement* sink) {
  while (const MiniRef<GstMessage> message{gst_bus_pop(GST_ELEMENT_BUS(pipeline))}) {
    if (message->type != GST_MESSAGE_ERROR && message->type != GST_MESSAGE_WARNING) continue;
    const GValue* error =
        gst_structure_get_value(gst_message_get_structure(message.get()), "gerror");
    std::cout << "@" << GST_MESSAGE_TYPE_NAME(message.get()) << " "
              << static_cast<GError*>(g_value_get_boxed(error))->message << "\n";
  }
  const bool is_ours =
      g_object_class_find_property(G_OBJECT_GET_CLASS(sink), "panel-stats") != nullptr;
  GstStructure* stats = nullptr;
  g_object_get(sink, is_ours ? "panel-stats" : "stats", &stats, nullptr);
  const char* reason = gst_structure_get_string(stats, "route-reason");
  std::cout << "@reason " << (reason != nullptr ? reason : "") << "\n";
  gst_structure_remove_field(stats, "route-reason");
  std::cout << "@stats " << take_string(gst_structure_to_string(lvds::StructureRef(stats).get()))
            << "\n";
  if (const MiniRef<GstCaps> caps{
          gst_pad_get_current_caps(static_cast<GstPad*>(sink->sinkpads->data))})
    std::cout << "@caps " << take_string(gst_caps_to_string(caps.get())) << "\n";
}

void act(GstElement* pipeline, GstElement* sink, const std::string& action) {
  const std::string name = action.substr(0, action.find('='));
  const std::string value = action.substr(action.find('=') + 1);
  if (g_ascii_isdigit(action[0])) return sleep_for(action);
  if (name == "look") return look();
  if (name == "words") return print_words(value);
  if (name == "flips") return print_flips(value);
  if (name == "cpu") return print_cpu(value);
  if (name == "kill") {
    write_to(kTracing + "trace_marker", "stopping");
    raise(SIGKILL);
  }
  if (name == "offer") {
    const MiniRef<GstCaps> filter(gst_caps_from_string(value.c_str()));
    const MiniRef<GstCaps> answer(
        gst_pad_query_caps(static_cast<GstPad*>(sink->sinkpads->data), filter.get()));
    std::cout << "@offer " << take_string(gst_caps_to_string(answer.get())) << "\n";
  } else if (name != "ready" && name != "log") {
    const lvds::ObjectRef<GstElement> element(
        gst_bin_get_by_name(GST_BIN(pipeline), name.substr(0, name.find('.')).c_str()));
    gst_util_set_object_arg(G_OBJECT(element.get()), name.substr(name.find('.') + 1).c_str(),
                            value.c_str());
  }
}

}  // namespace

int main(int count, char** words) try {
  std::cout << std::unitbuf;
  gst_init(nullptr, nullptr);
  lvds::test::register_decoder();
  GError* error = nullptr;
  GstElement* pipeline = count > 2 ? gst_parse_launch(words[1], &error) : nullptr;
  if (pipeline == nullptr || error != nullptr)
    throw std::runtime_error(error != nullptr ? error->message : "usage: play PIPELINE ACTION...");
  GstElement* sink = gst_bin_get_by_name(GST_BIN(pipeline), "s");
  if (g_str_has_prefix(words[2], "log=")) gst_debug_set_threshold_from_string(words[2] + 4, TRUE);
  gst_element_set_state(pipeline,
                        std::string(words[2]) == "ready" ? GST_STATE_READY : GST_STATE_PLAYING);
  gst_element_get_state(pipeline, nullptr, nullptr, 30 * GST_SECOND);
  if (GST_STATE(pipeline) == GST_STATE_PLAYING) write_to(kTracing + "trace_marker", "playing");
  for (int i = 2; i < count; ++i) act(pipeline, sink, words[i]);
  write_to(kTracing + "trace_marker", "stopping");
  print_news(pipeline, sink);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return 0;
} catch (const std::exception& error) {
  std::cout << "@error " << error.what() << "\n";
  return 1;
}
