// SPDX-License-Identifier: LGPL-2.1-or-later
// The virtual panel's judgement of a capture and a trace.
#pragma once

#include <functional>
#include <istream>

#include "simulator/receiver.h"

namespace lvds::tool {

struct Finding {
  Violation violation;
  std::optional<int64_t> first_refresh{};  // none for a rule of the trace
  int64_t refreshes = 0;
};

struct TraceVerdict {
  std::vector<Violation> violations;
  Micros length{0};
  std::vector<std::string> signals;
  // What the pins and reals said while the link had data.
  std::optional<Mapping> mapping;
  std::optional<bool> ten_bits;
  std::optional<int64_t> clock_hz;
  std::vector<double> rates_hz;
};

// VDD is taken to reach 90% a time of `rise` after its edge. With `from_own_start`, a panel that
// is on when the trace begins is another's, and is judged only once its VDD has fallen.
TraceVerdict judge_trace(std::istream& in, const std::string& file, const Profile& profile,
                         Micros rise = Micros(0), bool from_own_start = false);

struct ModeRun {
  Mode mode;
  int64_t refreshes;
};

class CaptureJudge {
 public:
  // Called for each whole picture. `notable` ones are the first, and the first to break each rule.
  using OnPicture = std::function<void(int64_t refresh, bool notable)>;

  CaptureJudge(const Profile& profile, const Link& link, const LinkWiring& wiring, int64_t clock_hz,
               OnPicture on_picture);

  void feed(std::span<const uint8_t> bytes) { receiver_.feed(bytes); }
  void finish();

  [[nodiscard]] const Receiver& receiver() const { return receiver_; }

  int64_t refreshes = 0;
  bool truncated = false;               // the capture ends inside a refresh, which is no fault
  std::optional<int64_t> last_picture;  // the refresh whose picture the receiver still holds
  std::vector<ModeRun> modes;           // in the order of their first use
  std::vector<Finding> findings;

 private:
  void judge(const ReceivedRefresh& refresh);
  bool add(const Violation& broken);

  OnPicture on_picture_;
  Receiver receiver_;
};

}  // namespace lvds::tool
