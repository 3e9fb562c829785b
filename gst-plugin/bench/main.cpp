// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-bench: times the sink on this machine, to say which video it can play on a panel.
#include <algorithm>
#include <array>
#include <clocale>
#include <cstdio>
#include <utility>

#include "bench/sink_run.h"
#include "config.h"
#include "elements/own_plugin.h"
#include "panel/error.h"
#include "simd/cpu.h"

namespace lvds::bench {
namespace {

struct Video {
  GstVideoFormat format;
  int width;
  int height;
};

constexpr std::array<Video, 7> kVideos{{
    {GST_VIDEO_FORMAT_NV12, 720, 576},
    {GST_VIDEO_FORMAT_NV12, 1280, 720},
    {GST_VIDEO_FORMAT_NV12, 1920, 1080},
    {GST_VIDEO_FORMAT_I420, 1920, 1080},
    {GST_VIDEO_FORMAT_BGRx, 1920, 1080},
    {GST_VIDEO_FORMAT_P010_10LE, 1920, 1080},
    {GST_VIDEO_FORMAT_NV12, 3840, 2160},
}};

// The share of a frame's time that drawing may take, with the rest left for its ups and downs.
constexpr double kMostLoad = 0.75;

std::string fastest_rate(double ms) {
  for (const int rate : {60, 50, 30, 25, 24}) {
    if (ms * rate <= 1000 * kMostLoad) return cat(rate, " fps");
  }
  return "too slow";
}

Video parse_video(const std::string& text) {
  const size_t colon = text.find(':');
  const std::string size = colon == std::string::npos ? "" : text.substr(colon + 1);
  const auto side = [](const std::string& digits) {
    guint64 value = 0;
    g_ascii_string_to_unsigned(digits.c_str(), 10, 1, 8192, &value, nullptr);
    return static_cast<int>(value);
  };
  const size_t by = size.find('x');
  const Video video{gst_video_format_from_string(text.substr(0, colon).c_str()),
                    side(size.substr(0, by)),
                    by == std::string::npos ? 0 : side(size.substr(by + 1))};
  if (std::ranges::find(kVideos, video.format, &Video::format) == kVideos.end() ||
      video.width == 0 || video.height == 0) {
    throw settings_error("--video cannot be '", text, "'. Write NV12, I420, BGRx or P010_10LE and ",
                         "a size of up to 8192 a side, as in NV12:1280x720.");
  }
  return video;
}

// The panel, and then the settings. Nothing that reaches hardware or writes a file is passed on.
Properties properties_of(const std::vector<std::string>& words) {
  if (words.empty()) throw settings_error("Name a panel; `lvds-panel list` prints them.");
  Properties properties = words;
  if (!words[0].starts_with("panel=")) properties[0] = "panel=" + words[0];
  for (const std::string& setting : properties) {
    for (const char* name : {"device", "board", "trace", "snapshot", "fd", "sync"}) {
      if (setting.starts_with(cat(name, "="))) {
        throw settings_error("The benchmark draws into memory and drives no panel. Leave out ",
                             setting, ".");
      }
    }
  }
  return properties;
}

void print_rows(const Video& video, const Properties& given, double seconds, bool first) {
  const Frames frames(video.format, video.width, video.height, default_ring_bytes());
  const auto is_payload = [](const std::string& word) { return word.starts_with("payload="); };
  const auto chosen = std::ranges::find_if(given, is_payload);
  for (const std::string& payload :
       chosen != given.end() ? Properties{*chosen} : Properties{"payload=lanes", "payload=rgb"}) {
    Properties properties = given;
    properties.push_back(payload);
    const double all = SinkRun(frames, properties).ms_a_frame(4, seconds);
    properties.emplace_back("n-threads=1");
    const double one = SinkRun(frames, properties).ms_a_frame(4, seconds);
    if (std::exchange(first, false)) {
      std::printf("%u cores, kernels on %s\n\n%-22s%-9s%21s%21s\n", g_get_num_processors(),
                  vector_unit().name, "Video", "Payload", "One thread", "All threads");
    }
    const std::string name =
        cat(gst_video_format_to_string(video.format), " ", video.width, "x", video.height);
    std::printf("%-22s%-9s%8.2f ms %9s%8.2f ms %9s\n", name.c_str(),
                payload.substr(payload.find('=') + 1).c_str(), one, fastest_rate(one).c_str(), all,
                fastest_rate(all).c_str());
    std::fflush(stdout);
  }
}

void run(int argc, char** argv) {
  double seconds = 0.5;
  gchar** named = nullptr;
  gboolean version = FALSE;
  const std::array<GOptionEntry, 4> entries{{
      {"video", 0, 0, G_OPTION_ARG_STRING_ARRAY, static_cast<void*>(&named),
       "Time this video, in place of the usual ones", "FORMAT:WIDTHxHEIGHT"},
      {"seconds", 0, 0, G_OPTION_ARG_DOUBLE, &seconds, "The time for each figure (0.5)", "S"},
      {"version", 0, 0, G_OPTION_ARG_NONE, &version, "Print the version", nullptr},
  }};
  const Owned<GOptionContext, g_option_context_free> options(
      g_option_context_new("PANEL [PROPERTY=VALUE...]"));
  g_option_context_set_summary(
      options.get(),
      "Times lvdssink on this machine, and says which video it can play on a panel.");
  g_option_context_add_main_entries(options.get(), entries.data(), nullptr);
  GError* error = nullptr;
  if (g_option_context_parse(options.get(), &argc, &argv, &error) == FALSE) {
    const Owned<GError, g_error_free> owner(error);
    throw settings_error(error->message, "; see --help.");
  }
  const Owned<gchar*, g_strfreev> names(named);
  if (version != FALSE) return static_cast<void>(std::puts("lvds-bench " VERSION));
  if (!(seconds >= 0 && seconds <= 600)) throw settings_error("--seconds takes 0 to 600.");
  const Properties properties = properties_of({argv + 1, argv + argc});

  // The system's defaults may name a board, whose panel would be switched on with no data.
  g_setenv("LVDS_CONFIG", "", TRUE);
  gst_init(nullptr, nullptr);
  load_own_plugin();
  std::vector<Video> videos;
  for (gchar** name = named; name != nullptr && *name != nullptr; ++name)
    videos.push_back(parse_video(*name));
  if (videos.empty()) videos.assign(kVideos.begin(), kVideos.end());
  for (const Video& video : videos) print_rows(video, properties, seconds, &video == videos.data());
  std::printf(
      "\nEach time is a frame's. The rate beside it keeps drawing to %.0f%% of the time.\n"
      "A software decoder needs cores of its own, and a display's planes may need none.\n",
      100 * kMostLoad);
}

}  // namespace
}  // namespace lvds::bench

int main(int argc, char** argv) {
  std::setlocale(LC_CTYPE, "");
  try {
    lvds::bench::run(argc, argv);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "lvds-bench: %s\n", error.what());
    return 1;
  }
}
