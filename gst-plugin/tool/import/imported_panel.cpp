#include "tool/import/imported_panel.h"

#include <algorithm>
#include <cmath>

#include "panel/link.h"

namespace lvds::tool {
namespace {

constexpr const char* kAssumed = " (assumed)";

std::string range_text(const Range& range) {
  return range.min == range.max ? cat(range.min)
                                : cat(range.min, " / ", range.typical, " / ", range.max);
}

// Text from the source must neither end its line nor start a comment.
std::string plain(std::string text) {
  std::replace_if(
      text.begin(), text.end(),
      [](unsigned char letter) {
        return letter < ' ' || letter > '~' || holds(std::string_view("#;\"'"), letter);
      },
      ' ');
  return text;
}

// An axis in clocks of one port.
struct PortAxis {
  // A profile fixes the front porch and the sync, so only the back porch's limits carry over.
  PortAxis(const ImportedAxis& axis, int ports)
      : front(std::floor(axis.front.typical / ports)),
        sync(std::max(1.0, std::floor(axis.sync.typical / ports))) {
    const double fixed = axis.active + axis.front.typical + axis.sync.typical;
    const double least = std::ceil(axis.active / ports) + front + sync;
    total.typical = std::max(least, std::ceil((fixed + axis.back.typical) / ports));
    total.min = std::clamp(std::ceil((fixed + axis.back.min) / ports), least, total.typical);
    total.max = std::max(total.typical, std::floor((fixed + axis.back.max) / ports));
  }

  double front;
  double sync;
  Range total;
};

std::string link_text(const ImportedPanel& panel) {
  const auto level = [](std::optional<bool> high) {
    return cat(high.value_or(false) ? "high" : "low", high ? "" : kAssumed);
  };
  return cat("\n[link]\nports = ", panel.ports, panel.ports_assumed ? kAssumed : "",
             "\nbits = ", panel.bits.value_or(8), panel.bits ? "" : kAssumed,
             "\nmappings = ", panel.mapping ? name_of(*panel.mapping) : cat("vesa jeida", kAssumed),
             "\nsync = pulse", kAssumed, "\nhsync-active = ", level(panel.h.sync_high),
             "\nvsync-active = ", level(panel.v.sync_high), '\n');
}

std::string timing_text(const ImportedPanel& panel) {
  const PortAxis h(panel.h, panel.ports);
  const PortAxis v(panel.v, 1);
  const auto per_port = [&](double hz) { return std::round(hz / panel.ports); };
  const Range clock{per_port(panel.clock_hz.min), per_port(panel.clock_hz.typical),
                    per_port(panel.clock_hz.max)};
  // Rounded outwards, so that the limits hold every mode that the source allows.
  const Range rate{std::floor(clock.min / h.total.max / v.total.max * 1000) / 1000,
                   clock.typical / h.total.typical / v.total.typical,
                   std::ceil(clock.max / h.total.min / v.total.min * 1000) / 1000};
  const bool one_mode =
      clock.min == clock.max && h.total.min == h.total.max && v.total.min == v.total.max;
  return cat("\n[timing]\nclock-mhz = ", range_text(clock.times(1e-6)),
             "\nh-total = ", range_text(h.total), "\nh-front-porch = ", h.front,
             "\nh-sync = ", h.sync, "\nv-front-porch = ", v.front, "\nv-sync = ", v.sync,
             "\n\n[band default]\nrate-hz = ", range_text(rate), one_mode ? "" : kAssumed,
             "\nv-total = ", range_text(v.total), '\n');
}

}  // namespace

std::string profile_text(const ImportedPanel& panel) {
  std::string text = cat("# Imported from ", plain(panel.source), ".\n",
                         "# Add the datasheet's limits and its [power] delays; until then the "
                         "defaults apply.\n");
  for (const std::string& line : panel.notes) text += cat("# ", plain(line), '\n');
  if (PortAxis(panel.h, panel.ports).total.typical * panel.ports !=
      panel.h.active + panel.h.front.typical + panel.h.sync.typical + panel.h.back.typical) {
    text += "# The line was lengthened to a whole number of clocks on each port.\n";
  }
  text += cat("\n[panel]\nversion = 1\ndescription = ", plain(panel.description),
              "\nwidth = ", panel.h.active, "\nheight = ", panel.v.active, '\n');
  if (panel.width_mm > 0 && panel.height_mm > 0) {
    text += cat("width-mm = ", panel.width_mm, "\nheight-mm = ", panel.height_mm, '\n');
  }
  text += link_text(panel) + timing_text(panel);
  if (!panel.optics.empty()) text += "\n[optics]\n";
  for (const auto& [key, value] : panel.optics) text += cat(key, " = ", value, '\n');

  try {
    static_cast<void>(parse_profile(text, ""));
  } catch (const Error& error) {
    const std::string cause = error.what();  // after ":LINE: ", a line that the user never sees
    throw Error(Error::Kind::Format, cat(panel.source, " describes no panel that can be driven: ",
                                         cause.substr(cause.find(' ') + 1)));
  }
  return text;
}

}  // namespace lvds::tool
