// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel selftest: plays everyday video on the board, and prints a report for a bug report.
#include <sys/utsname.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <thread>

#include "config.h"
#include "ext/lines/state_file.h"
#include "ext/sysfs.h"
#include "ext/thread.h"
#include "panel/profile_search.h"
#include "panel/source/tree_node.h"
#include "panel/text_file.h"
#include "scanout/native_profile.h"
#include "simd/cpu.h"
#include "tool/commands/commands.h"
#include "tool/scratch.h"
#include "tool/selftest/power_steps.h"
#include "tool/selftest/trial.h"

namespace lvds::tool {
namespace {

namespace fs = std::filesystem;

// Of a clock: further off than a crystal's error or the measure's.
constexpr double kWrongClock = 0.006;

std::string text_property(GstElement* sink, const char* name) {
  gchar* text = nullptr;
  g_object_get(sink, name, &text, nullptr);
  return take_string(text);
}

Table system_rows() {
  utsname system{};
  uname(&system);
  std::vector<std::string> drivers;
  for (const std::string& card : ext::entries_of("/sys/class/drm", "card")) {
    std::error_code none;
    const fs::path driver = fs::read_symlink(card + "/device/driver", none);
    if (!none) drivers.push_back(driver.filename());
  }
  const TreeNode root{.properties = {{"compatible", ""}}, .folder = kRunningTree};
  return {{"gst-lvds", cat(VERSION, ", on ", take_string(gst_version_string()))},
          {"Linux", cat(system.release, ", ", system.machine)},
          {"Board",
           is_tree_folder(kRunningTree) ? join(root.strings("compatible"), " ") : "no device tree"},
          {"CPU", cat(g_get_num_processors(), " cores, ", vector_unit().name)},
          {"Display drivers", drivers.empty() ? "none" : join(drivers)}};
}

// The sink itself tells of a device or a backlight that it may not use.
std::vector<std::string> missing_rights() {
  std::vector<std::string> missing;
  bool is_urgent = false;
  std::thread([&] { is_urgent = ext::make_urgent(ext::Urgency::Power); }).join();
  if (!is_urgent) {
    missing.emplace_back(
        "This user may not use real-time priority, so a busy CPU can make refreshes and power "
        "steps late. "
        "Give the player CAP_SYS_NICE, or an RLIMIT_RTPRIO of 11 (LimitRTPRIO= in a service).");
  }
  if (access(ext::lock_folder().c_str(), W_OK) != 0) {
    missing.push_back(cat("This user may not write to ", ext::lock_folder(),
                          ", so every start waits the panel's whole off time. "
                          "Allow it, or name another folder in LVDS_LOCK_DIR."));
  }
  return missing;
}

// The one that the sink has taken.
Profile profile_of(GstElement* sink, const GstStructure* stats) {
  const std::string name = text_property(sink, "panel");
  if (!name.empty() && name != "auto")
    return on_board(load_profile(name), load_board(text_property(sink, "board")));
  const auto field = [&](const char* key) { return static_cast<int>(number_in(stats, key)); };
  const int ports = field("ports");
  const ext::Timing timing{.clock_hz = int64_t{field("clock-hz")} * ports,
                           .width = field("width"),
                           .h_front = field("h-front-porch") * ports,
                           .h_sync = field("h-sync") * ports,
                           .h_back = field("h-back-porch") * ports,
                           .height = field("height"),
                           .v_front = field("v-front-porch"),
                           .v_sync = field("v-sync"),
                           .v_back = field("v-back-porch")};
  return native_profile({{timing}}, "the device", kRunningTree);
}

class Selftest {
 public:
  explicit Selftest(const Arguments& arguments)
      : properties_(properties_in(arguments)),
        seconds_(arguments.number("seconds", 1, 600).value_or(5)) {
    // Whatever the system's defaults say, the panel is lit, then goes down, and no file is written.
    properties_.insert({{"trace", folder_.path("trace")},
                        {"snapshot", ""},
                        {"linger", "0"},
                        {"standby", "false"}});
  }

  // False where no other video would play either.
  bool run(const EverydayVideo& video) {
    const ObjectRef<GstElement> sink = make_sink(properties_);
    if (writes_a_capture(sink.get()))
      throw UsageError(device_of(sink.get()), " is a file. Give a device, or virtual.");
    for (const char* name : {"panel", "board"})
      folders_.push_back(fs::path(text_property(sink.get(), name)).parent_path());
    note(cat("Playing ", video.name, '.'));
    try {
      const Trial trial = play_trial(video, sink.get(), seconds_,
                                     [&](GstObject*, const std::string& text) { advise(text); });
      if (was_interrupted()) return false;
      add(video, trial);
      for (const Violation& broken : steps_.add(folder_.path("trace"), trial.stats.get(),
                                                profile_of(sink.get(), trial.stats.get())))
        fail(Exit::BrokenRule,
             cat("A rule of the panel was broken: [", broken.rule, "] ", broken.detail,
                 ". Give the player real-time priority; if it stays, report it as a bug."));
      return true;
    } catch (const Error& error) {
      fail(exit_for(error), error.what());
      return false;
    }
  }

  [[nodiscard]] Exit exit() const { return exit_; }

  [[nodiscard]] std::string report() const {
    std::string text = table_text(head());
    if (videos_.size() > 1) text += cat('\n', table_text(videos_), '\n', table_text(steps_.rows()));
    const std::vector<std::string> rights = missing_rights();
    for (const auto& [title, lines] :
         {std::pair{"Faults", &faults_}, {"Missing rights", &rights}, {"Advice", &advice_}}) {
      if (!lines->empty()) text += cat('\n', title, ":\n- ", join(*lines, "\n- "), '\n');
    }
    return without_folders(cat(text, "\nVerdict: ", verdict(), '\n'));
  }

  [[nodiscard]] std::string json() const {
    Json system = Json::array();
    for (const std::vector<std::string>& row : head()) system.add(cat(row[0], ": ", row[1]));
    return without_folders(Json::object({{"system", system},
                                         {"videos", videos_json_},
                                         {"power-steps", steps_.json()},
                                         {"faults", Json::array(faults_)},
                                         {"missing-rights", Json::array(missing_rights())},
                                         {"advice", Json::array(advice_)},
                                         {"verdict", verdict()}})
                               .text());
  }

 private:
  [[nodiscard]] Table head() const {
    Table rows = system_rows();
    if (!panel_.empty()) rows.push_back({"Panel", panel_});
    return rows;
  }

  [[nodiscard]] const char* verdict() const {
    if (exit_ != Exit::Done) return "FAIL";
    if (was_interrupted()) return "interrupted";
    return has_drops_ ? "no fault, but not smooth" : "pass";
  }

  void advise(const std::string& text) {
    if (!holds(advice_, text)) advice_.push_back(text);
  }

  void fail(Exit exit, const std::string& text) {
    if (exit_ == Exit::Done) exit_ = exit;
    if (!holds(faults_, text)) faults_.push_back(text);
  }

  void add(const EverydayVideo& video, const Trial& trial) {
    const GstStructure* stats = trial.stats.get();
    const auto text = [&](const char* field) {
      return std::string(gst_structure_get_string(stats, field));
    };
    panel_ = cat(text("panel"), ", ", number_in(stats, "width"), 'x', number_in(stats, "height"),
                 ", ", text("mapping"), ", ", number_in(stats, "bit-depth"), " bits");
    videos_.push_back({video.name, rounded(trial.refresh_hz, 2),
                       trial.real_hz ? cat(rounded(*trial.real_hz, 2), " (",
                                           rounded(1000 / *trial.real_hz, 3), " ms)")
                                     : "not timed",
                       text("route"), rounded(trial.cpu_percent, 1) + '%', cat(trial.shown),
                       cat(trial.dropped), cat(trial.underruns)});
    videos_json_.add(Json::object({{"video", video.name},
                                   {"refresh-hz", trial.refresh_hz},
                                   {"real-hz", trial.real_hz},
                                   {"route", text("route")},
                                   {"cpu-percent", trial.cpu_percent},
                                   {"shown", trial.shown},
                                   {"dropped", trial.dropped},
                                   {"underruns", trial.underruns}}));
    if (trial.real_hz && std::abs(*trial.real_hz / trial.refresh_hz - 1) > kWrongClock) {
      const double mhz = number_in(stats, "clock-hz") / 1e6;
      fail(Exit::BrokenRule,
           cat("The clock is wrong: the mode of ", rounded(trial.refresh_hz, 2), " Hz runs at ",
               rounded(*trial.real_hz, 1), " Hz, so the board makes about ",
               rounded(mhz * *trial.real_hz / trial.refresh_hz, 1), " MHz for ", rounded(mhz, 3),
               ". Set the PLL's rate in the device tree, or clock-mhz in the board file to a clock "
               "that the SoC can make."));
    }
    if (trial.dropped + trial.underruns == 0) return;
    has_drops_ = true;
    advise(cat(video.name, " is not smooth. ", text("route-reason"),
               " Stop other work, or use smaller video."));
  }

  // A folder's name may be a person's.
  [[nodiscard]] std::string without_folders(std::string text) const {
    std::vector<std::string> folders = folders_;
    folders.emplace_back(g_get_home_dir());
    for (const std::string& folder : folders) {
      if (folder.size() > 1) replace_all(text, folder + '/', "");
    }
    const Owned<GRegex, g_regex_unref> others(
        g_regex_new(R"((?<![\w/.])/(?!dev/|sys/|proc/|usr/|etc/|run/lock)(?:[^\s/]+/)+)",
                    G_REGEX_RAW, {}, nullptr));
    return take_string(g_regex_replace_literal(others.get(), text.c_str(), -1, 0, "", {}, nullptr));
  }

  Scratch folder_;
  Properties properties_;
  double seconds_;
  std::vector<std::string> folders_;
  std::string panel_;
  Table videos_{{"Video", "Mode, Hz", "Real, Hz", "Route", "CPU", "Shown", "Dropped", "Underruns"}};
  Json videos_json_ = Json::array();
  PowerSteps steps_;
  std::vector<std::string> faults_;
  std::vector<std::string> advice_;
  bool has_drops_ = false;
  Exit exit_ = Exit::Done;
};

Exit selftest(const Arguments& arguments) {
  std::vector<std::string> names;
  names.reserve(kEverydayVideos.size());
  for (const EverydayVideo& video : kEverydayVideos) names.emplace_back(video.name);
  const size_t only = arguments.choice("video", names);
  protect(arguments, arguments.text("output"));
  Selftest test(arguments);
  for (size_t i = 0; i < names.size(); ++i) {
    if ((!arguments.has("video") || i == only) && !test.run(kEverydayVideos[i])) break;
  }
  deliver(arguments, arguments.has("json") ? test.json() : test.report());
  return test.exit();
}

}  // namespace

Command selftest_command() {
  return {{"selftest",
           "",
           0,
           0,
           "Play everyday video on this board, and report how it went",
           {kPanel,
            kDevice,
            kBoard,
            kMapping,
            kBitDepth,
            {"video", "NAME", "Play only this video of the report"},
            {"seconds", "SECONDS", "How long each video is measured; the default is 5"},
            kOutput,
            kForce,
            kJson}},
          selftest};
}

}  // namespace lvds::tool
