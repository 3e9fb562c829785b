// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes the profile of a described panel.
#include <algorithm>
#include <cmath>

#include "panel/link.h"
#include "panel/source/described_panel.h"

namespace lvds {
namespace {

const char* mark(bool stated) { return stated ? "" : " (assumed)"; }

// Text from the source must neither end its line nor start a comment.
std::string plain(std::string text) {
  std::replace_if(
      text.begin(), text.end(),
      [](unsigned char letter) {
        return letter < ' ' || letter > '~' || holds(std::string_view("#;\"'"), letter);
      },
      ' ');
  for (size_t at = 0; (at = text.find("//", at)) != text.npos;) text.erase(at, 1);
  return text;
}

// An axis in clocks of one port. Limits are rounded inwards.
struct PortAxis {
  PortAxis(const DescribedAxis& axis, int ports) {
    const auto around = [&](double typical, const Range& whole, double least) {
      return Range{std::clamp(std::ceil(whole.min / ports), least, typical), typical,
                   std::max(typical, std::floor(whole.max / ports))};
    };
    const double active = std::ceil(axis.active / ports);
    front = around(std::floor(axis.front.typical / ports), axis.front, 0);
    sync = around(std::max(1.0, std::floor(axis.sync.typical / ports)), axis.sync, 1);
    const double rest = std::ceil(axis.total() / ports) - active - front.typical - sync.typical;
    back = around(std::max(0.0, rest), axis.back, 0);
    for (auto [whole, part] :
         {std::pair{&axis.front, &front}, {&axis.sync, &sync}, {&axis.back, &back}}) {
      if (whole->is_exact()) *part = Range::exactly(part->typical);
    }
    const Range limits =
        around(active + front.typical + sync.typical + back.typical, axis.total_limits, 0);
    total = {std::max(limits.min, active + front.min + sync.min + back.min), limits.typical,
             std::min(limits.max, active + front.max + sync.max + back.max)};
  }

  [[nodiscard]] std::string text(char letter) const {
    const bool is_rest = front.is_exact() && sync.is_exact();
    return cat(letter, "-front-porch = ", front.figures(), '\n', letter, "-sync = ", sync.figures(),
               '\n', is_rest ? "" : cat(letter, "-back-porch = ", back.figures(), '\n'));
  }

  Range front;
  Range sync;
  Range back;
  Range total;
};

std::string link_text(const DescribedPanel& panel) {
  const auto level = [](std::optional<bool> high) {
    return cat(high.value_or(false) ? "high" : "low", mark(high.has_value()));
  };
  std::string mappings = cat("\nmappings = ", name_of(panel.mapping.value));
  if (!panel.mapping.stated)
    mappings = panel.bits.value == 6 ? "" : cat(mappings, " jeida", mark(false));
  return cat("\n[link]\nports = ", panel.ports.value, mark(panel.ports.stated),
             "\nbits = ", panel.bits.value, mark(panel.bits.stated), mappings, "\nsync = pulse",
             mark(false), "\nhsync-active = ", level(panel.h.sync_high),
             "\nvsync-active = ", level(panel.v.sync_high), '\n');
}

std::string timing_text(const DescribedPanel& panel) {
  const PortAxis h(panel.h, panel.ports.value);
  const PortAxis v(panel.v, 1);
  const auto per_port = [&](double hz) { return std::round(hz / panel.ports.value) / 1e6; };
  const Range mhz{per_port(panel.clock_hz.min), per_port(panel.clock_hz.typical),
                  per_port(panel.clock_hz.max)};
  return cat("\n[timing]\nclock-mhz = ", mhz.figures(), "\nh-total = ", h.total.figures(), '\n',
             h.text('h'), v.text('v'), "\n[band default]\nv-total = ", v.total.figures(), '\n');
}

template <typename Pairs>
std::string group_text(const char* name, const Pairs& pairs) {
  std::string text = pairs.empty() ? "" : cat("\n[", name, "]\n");
  for (const auto& [key, value] : pairs) text += cat(key, " = ", value, '\n');
  return text;
}

bool has_doubtful_size(const DescribedPanel& panel) {
  return is_doubtful_size(panel.h.active, panel.v.active, panel.width_mm, panel.height_mm);
}

std::string figures_text(const DescribedPanel& panel) {
  const bool sized = panel.width_mm > 0 && panel.height_mm > 0;
  const char* doubt = mark(!has_doubtful_size(panel));
  return cat("width = ", panel.h.active, "\nheight = ", panel.v.active, '\n',
             sized ? cat("width-mm = ", panel.width_mm, doubt, "\nheight-mm = ", panel.height_mm,
                         doubt, '\n')
                   : "",
             link_text(panel), timing_text(panel), group_text("power", panel.power),
             group_text("optics", panel.optics));
}

}  // namespace

bool same_figures(const DescribedPanel& a, const DescribedPanel& b) {
  const auto text = [](DescribedPanel panel) {
    if (panel.bits.value == 6) panel.mapping.stated = false;  // the two are then the same
    return figures_text(panel);
  };
  return text(a) == text(b);
}

std::string profile_text(const DescribedPanel& panel) {
  std::string text = cat("# Imported from ", plain(panel.source), ".\n",
                         "# Add the datasheet's limits and its [power] delays; until then the "
                         "defaults apply.\n");
  for (const std::string& line : panel.notes) text += cat("# ", plain(line), '\n');
  if (has_doubtful_size(panel)) {
    text += "# The size in mm does not have the picture's shape, so the pixels count as square.\n";
  }
  if (PortAxis(panel.h, panel.ports.value).total.typical * panel.ports.value != panel.h.total()) {
    text += "# The line was lengthened to a whole number of clocks on each port.\n";
  }
  text += cat("\n[panel]\nversion = 1\ndescription = ", plain(panel.description), '\n',
              figures_text(panel));
  try {
    static_cast<void>(parse_profile(text, ""));
  } catch (const Error& error) {
    const std::string cause = error.what();  // after ":LINE: ", a line that the user never sees
    throw Error(Error::Kind::Format, cat(panel.source, " describes no panel that can be driven: ",
                                         cause.substr(cause.find(' ') + 1)));
  }
  return text;
}

}  // namespace lvds
