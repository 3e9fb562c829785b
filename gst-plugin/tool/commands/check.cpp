// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel check: the virtual panel's verdict on a capture and a trace, with PNGs.
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <iomanip>

#include "ext/fd.h"
#include "ext/sysfs.h"
#include "panel/text_file.h"
#include "simulator/snapshot.h"
#include "tool/commands/commands.h"
#include "tool/commands/verdict.h"
#include "tool/mode_json.h"
#include "tool/output.h"
#include "tool/progress.h"

namespace lvds::tool {
namespace {

// The file's size; 0 for a pipe. Anything else might never end.
uint64_t size_of_input(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || access(path.c_str(), R_OK) != 0) {
    throw Error(Error::Kind::NotFound,
                ext::system_error("read " + path, "Check the path and its rights.").what());
  }
  if (S_ISREG(status.st_mode)) return status.st_size;
  if (S_ISFIFO(status.st_mode)) return 0;
  throw settings_error(path, " is neither a file nor a pipe. Copy a part of it to a file first.");
}

std::string refreshes(int64_t count) { return cat(count, count == 1 ? " refresh" : " refreshes"); }

class Check {
 public:
  Check(const Arguments& arguments, const std::string& capture, const std::string& trace)
      : arguments_(arguments),
        every_(arguments.integer("every", 1, 1'000'000'000).value_or(0)),
        folder_(arguments.text("png")),
        target_(arguments.text("panel"), arguments) {
    if (!trace.empty()) read_trace_file(trace);
    if (!capture.empty()) read_capture(capture == "-" ? "/dev/stdin" : capture);
  }

  [[nodiscard]] bool passed() const { return findings_.empty(); }

  [[nodiscard]] std::string text() const {
    Table rows{{"panel", target_.profile.name}};
    if (capture_) {
      const Link& link = target_.link;
      rows.push_back(
          {"capture", cat(refreshes(capture_->refreshes), ", ",
                          target_.profile.rsds ? "rsds" : name_of(link.mapping), ", ", link.depth,
                          " bits", capture_->truncated ? "; it ends inside the next" : "")});
      for (const ModeRun& run : capture_->modes) {
        rows.push_back({"mode", cat(run.mode.text(), " in ", refreshes(run.refreshes))});
      }
    }
    if (trace_) {
      rows.push_back({"trace", cat(rounded(static_cast<double>(trace_->length.count()) / 1e6, 3),
                                   " s of ", join(trace_->signals, " "))});
    }
    for (const std::string& path : pictures_) rows.push_back({"picture", path});
    for (const Finding& finding : findings_) {
      rows.push_back(
          {"broken", cat('[', finding.violation.rule, "] ", finding.violation.detail,
                         finding.first_refresh ? cat(" (first in refresh ", *finding.first_refresh,
                                                     ", ", finding.refreshes, " in all)")
                                               : "")});
    }
    rows.push_back(
        {"verdict",
         passed() ? "pass" : "FAIL. First check --panel, --bit-depth, --framing and --board."});
    return table_text(rows);
  }

  [[nodiscard]] Json json() const {
    Json violations = Json::array();
    for (const Finding& finding : findings_) {
      violations.add(Json::object({{"rule", finding.violation.rule},
                                   {"detail", finding.violation.detail},
                                   {"first-refresh", finding.first_refresh},
                                   {"refreshes", finding.refreshes}}));
    }
    return Json::object(
        {{"panel", target_.profile.name},
         {"passed", passed()},
         {"capture", capture_ ? capture_json(*capture_) : Json()},
         {"trace", trace_ ? Json::object({{"microseconds", trace_->length.count()},
                                          {"signals", Json::array(trace_->signals)}})
                          : Json()},
         {"violations", violations},
         {"pictures", Json::array(pictures_)}});
  }

 private:
  [[nodiscard]] Json capture_json(const CaptureJudge& capture) const {
    Json modes = Json::array();
    for (const ModeRun& run : capture.modes) {
      modes.add(Json::object(
          {{"mode", mode_json(target_.profile, run.mode)}, {"refreshes", run.refreshes}}));
    }
    return Json::object({{"refreshes", capture.refreshes},
                         {"truncated", capture.truncated},
                         {"mapping", target_.profile.rsds ? "rsds" : name_of(target_.link.mapping)},
                         {"bit-depth", target_.link.depth},
                         {"modes", modes}});
  }

  // As a panel does, it takes the mapping and the depth from the pins.
  void read_trace_file(const std::string& path) {
    static_cast<void>(size_of_input(path));
    std::ifstream in(path, std::ios::binary);
    const TraceVerdict& trace = trace_.emplace(judge_trace(in, path, target_.profile));
    for (const Violation& broken : trace.violations) findings_.push_back({broken});
    Link& link = target_.link;
    if (trace.mapping && *trace.mapping != link.mapping) {
      if (lower(arguments_.text("mapping", "auto")) != "auto") {
        findings_.push_back({{"lvds-select", cat("the pin selects ", name_of(*trace.mapping),
                                                 ", not ", name_of(link.mapping))}});
      }
      link.mapping = *trace.mapping;
    }
    if (trace.ten_bits && *trace.ten_bits != (link.depth == 10)) {
      const int depth = *trace.ten_bits ? 10 : 8;
      if (arguments_.text("bit-depth", "0") == "0") {
        link.depth = depth;
      } else {
        findings_.push_back(
            {{"bit-select", cat("the pin selects ", depth, " bits, not ", link.depth)}});
      }
    }
  }

  void read_capture(const std::string& path) {
    Progress progress(size_of_input(path), arguments_.has("progress"));
    if (!folder_.empty()) {
      for (const std::string& old : ext::entries_of(folder_, "refresh-")) protect(arguments_, old);
    }
    std::optional<int64_t> clock_hz = target_.board.clock_hz;
    if (!clock_hz && trace_) clock_hz = trace_->clock_hz;
    CaptureJudge& judge =
        capture_.emplace(target_.profile, target_.link, target_.board.link,
                         clock_hz.value_or(std::llround(target_.profile.timing.clock_hz.typical)),
                         [this](int64_t refresh, bool notable) {
                           if (notable || (every_ > 0 && refresh % every_ == 0))
                             save_picture(refresh);
                         });

    const ext::Fd file = ext::Fd::open(path, O_RDONLY);
    std::vector<uint8_t> chunk(size_t{1} << 18);
    while (const ssize_t count =
               ext::retry([&] { return read(file.get(), chunk.data(), chunk.size()); })) {
      if (count < 0) throw ext::system_error("read " + path);
      judge.feed({chunk.data(), static_cast<size_t>(count)});
      progress.advance(count);
    }
    judge.finish();
    if (judge.last_picture) save_picture(*judge.last_picture);
    findings_.insert(findings_.end(), judge.findings.begin(), judge.findings.end());
    if (trace_ && !trace_->rates_hz.empty()) compare_rates(judge.modes, trace_->rates_hz);
  }

  // ODSEL and the PWM are judged by the trace's rate, so that has to be the capture's.
  void compare_rates(const std::vector<ModeRun>& modes, const std::vector<double>& traced) {
    for (const ModeRun& run : modes) {
      const auto same = [&](double hz) { return std::abs(hz / run.mode.refresh_hz() - 1) < 1e-4; };
      if (std::any_of(traced.begin(), traced.end(), same)) continue;
      findings_.push_back({{"trace-rate", cat("the capture runs at ", run.mode.text(),
                                              ", and the trace never does")}});
      return;
    }
  }

  void save_picture(int64_t refresh) {
    const std::string path =
        cat(folder_, "/refresh-", std::setw(6), std::setfill('0'), refresh, ".png");
    if (folder_.empty() || !capture_ || (!pictures_.empty() && pictures_.back() == path)) return;
    std::error_code failure;
    std::filesystem::create_directory(folder_, failure);
    if (failure)
      throw Error(failure.value(), cat("Cannot make the folder ", folder_, ": ", failure.message(),
                                       ". Check --png."));
    write_file(path, snapshot_png(capture_->receiver(), target_.profile, target_.link.depth, 100));
    pictures_.push_back(path);
  }

  const Arguments& arguments_;
  int every_;
  std::string folder_;
  Target target_;
  std::optional<TraceVerdict> trace_;
  std::optional<CaptureJudge> capture_;
  std::vector<Finding> findings_;
  std::vector<std::string> pictures_;
};

Exit check(const Arguments& arguments) {
  std::string capture;
  std::string trace = arguments.text("trace");
  for (const std::string& path : arguments.operands()) {
    std::string& role = lower(path).ends_with(".vcd") || !capture.empty() ? trace : capture;
    if (!role.empty()) throw UsageError("Give at most one capture and one trace.");
    role = path;
  }
  if (capture.empty() && trace.empty()) throw UsageError("Give a capture, a trace or both.");
  if (!arguments.has("panel")) throw UsageError("Give --panel: a capture does not name its panel.");
  if (arguments.has("every") && !arguments.has("png")) throw UsageError("--every needs --png.");
  const Check result(arguments, capture, trace);
  print(arguments.has("json") ? result.json().text() : result.text());
  return result.passed() ? Exit::Done : Exit::BrokenRule;
}

}  // namespace

Command check_command() {
  return {{"check",
           "[CAPTURE] [TRACE.vcd]",
           0,
           2,
           "Give the virtual panel's verdict on a capture and a trace",
           {kPanel,
            kBoard,
            kMapping,
            kBitDepth,
            kFraming,
            {"trace", "FILE", "The control signals, as VCD", 't'},
            {"png", "FOLDER", "Save the first and last picture, and the first to break each rule"},
            {"every", "N", "With --png, save every Nth refresh too"},
            {"progress", nullptr, "Show the progress bar for a short file, and off a terminal"},
            kForce,
            kJson},
           "CAPTURE holds lane words; - is the standard input.\n"},
          check};
}

}  // namespace lvds::tool
