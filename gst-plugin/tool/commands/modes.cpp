// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel modes: the mode that the sink takes for each common frame rate.
#include <cmath>

#include "panel/mode_choice.h"
#include "tool/commands/commands.h"
#include "tool/mode_json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

// How many refreshes two frames in a row last, as "3:2"; or how many frames share a refresh.
std::string cadence(double refresh_hz, double fps) {
  if (fps == 0) return "-";
  const double ratio = refresh_hz / fps;
  if (cadence_breaks(refresh_hz, fps) == 0) {
    return ratio > 0.75 ? cat(std::round(ratio), ':', std::round(ratio))
                        : cat("1 in ", std::round(1 / ratio));
  }
  const bool alternates = ratio > 1 && std::abs(ratio - std::floor(ratio) - 0.5) < 0.01;
  return alternates ? cat(std::ceil(ratio), ':', std::floor(ratio)) : "uneven";
}

double bytes_per_second(const Target& target, const Mode& mode) {
  const Profile& profile = target.profile;
  const double words = target.link.framing == Framing::Raster
                           ? static_cast<double>(mode.clock_hz) * profile.ports
                           : mode.refresh_hz() * profile.width * profile.height;
  return words * static_cast<double>(target.link.word_bytes());
}

Exit modes(const Arguments& arguments) {
  std::vector<double> rates{24000.0 / 1001, 24, 25, 30000.0 / 1001, 30, 50, 60000.0 / 1001, 60, 0};
  if (const auto fps = arguments.number("fps", 0.01, 1000)) rates = {*fps};
  const Target target(arguments.operands()[0], arguments);
  const Profile& profile = target.profile;
  for (const std::string& warning : target.profile.warnings) note(warning);
  const ClockChoice clock{target.board.clock_hz, arguments.has("move-clock")};

  Table rows{{"VIDEO FPS", "REFRESH HZ", "CLOCK MHZ", "TOTALS", "CADENCE", "BREAKS/S", "ODSEL",
              "STREAM MB/S", "LANE MBIT/S"}};
  Json json = Json::array();
  for (const double fps : rates) {
    const Mode mode = target.board.refresh_hz
                          ? mode_at_rate(profile, *target.board.refresh_hz, clock)
                          : choose_mode(profile, fps, clock);
    const double breaks = fps > 0 ? cadence_breaks(mode.refresh_hz(), fps) : 0;
    const std::optional<bool> odsel = profile.bands[mode.band].odsel;
    const char* level = odsel.value_or(false) ? "high" : "low";
    // An RSDS pair carries a bit on each edge of the clock, and an LVDS lane seven a clock.
    const int64_t lane_bits = mode.clock_hz * (profile.rsds ? 2 : 7);
    const double bytes = bytes_per_second(target, mode);
    rows.push_back({fps > 0 ? rounded(fps, 3) : "not fixed", rounded(mode.refresh_hz(), 3),
                    cat(static_cast<double>(mode.clock_hz) / 1e6),
                    cat(mode.h.total(), 'x', mode.v.total()), cadence(mode.refresh_hz(), fps),
                    fps > 0 ? rounded(breaks, 3) : "-", odsel ? level : "-",
                    rounded(bytes / 1e6, 1), rounded(static_cast<double>(lane_bits) / 1e6, 1)});
    json.add(Json::object({{"fps", fps > 0 ? Json(fps) : Json()},
                           {"mode", mode_json(profile, mode)},
                           {"cadence", fps > 0 ? Json(cadence(mode.refresh_hz(), fps)) : Json()},
                           {"breaks-per-second", breaks},
                           {"odsel", odsel ? Json(level) : Json()},
                           {"stream-bytes-per-second", std::llround(bytes)},
                           {"lane-bits-per-second", lane_bits}}));
  }
  print(arguments.has("json") ? json.text() : table_text(rows));
  return Exit::Done;
}

}  // namespace

Command modes_command() {
  return {
      {"modes",
       "PANEL",
       1,
       1,
       "Print the mode, cadence and bandwidth for each common frame rate",
       {{"fps", "RATE", "Only this frame rate, such as 25 or 30000/1001"},
        {"move-clock", nullptr, "Let the pixel clock move, as clock-moves in a board file does"},
        kBoard,
        kBitDepth,
        kFraming,
        kJson}},
      modes};
}

}  // namespace lvds::tool
