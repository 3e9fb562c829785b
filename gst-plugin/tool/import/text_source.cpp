// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/text_source.h"

#include <glib.h>

#include <algorithm>
#include <map>
#include <span>

#include "panel/source/allwinner.h"
#include "panel/text_file.h"
#include "tool/import/edid.h"
#include "tool/import/hex_dump.h"
#include "tool/import/mode_text.h"

namespace lvds::tool {
namespace {

constexpr size_t kMaxCandidates = 2000;
constexpr size_t kLongestLine = 4096;

// The output that a line of xrandr, modetest or an Xorg log starts to speak of.
std::optional<std::string> output_of(const std::string& line) {
  const std::vector<std::string> words = split(line, " ");
  const auto is_state = [&](size_t at) {
    return at < words.size() && (words[at] == "connected" || words[at] == "disconnected");
  };
  if (is_state(1)) return words[0];
  if (is_state(2) && words.size() > 3) return words[3];
  if (trim(line) == "CRTCs:") return "";
  if (line.find(" for output ") != line.npos) return words.back();
  return {};
}

bool is_built_in(const std::string& output) {
  return std::ranges::any_of(std::array{"lvds", "dpi", "dsi", "edp", "lcd"},
                             [&](const char* kind) { return lower(output).starts_with(kind); });
}

// The [lcd0_para] and like sections of a fex file.
Candidates fex_candidates(const std::vector<std::string>& lines, const std::string& file) {
  using Keys = std::map<std::string, uint32_t>;
  std::vector<std::pair<std::string, Keys>> sections{{"lcd", {}}};
  for (const std::string& line : lines) {
    const std::string text = lower(trim(line));
    if (text.starts_with('[')) sections.emplace_back(text.substr(1, text.find(']') - 1), Keys{});
    const std::vector<std::string> words = split(text, " =;");
    if (!text.starts_with("lcd_") || words.size() < 2 || g_ascii_isdigit(words[1][0]) == FALSE)
      continue;
    const guint64 value =
        g_ascii_strtoull(words[1].c_str(), nullptr, words[1].starts_with("0x") ? 16 : 10);
    sections.back().second[words[0]] = static_cast<uint32_t>(std::min<guint64>(value, G_MAXUINT32));
  }
  Candidates found;
  for (const auto& section : sections) {
    if (!section.second.contains("lcd_x")) continue;
    const AllwinnerKeys keys = [all = section.second](const std::string& key) {
      const auto entry = all.find(key);
      return entry == all.end() ? std::nullopt : std::optional(entry->second);
    };
    const bool used = keys("lcd_used") != 0U;
    const auto read = [keys, used, name = section.first, file] {
      DescribedPanel panel{.source = cat(file, ", section ", name), .description = name};
      read_allwinner(keys, panel);
      panel.guess_ports();
      if (!used)
        panel.notes.emplace_back("The section has lcd_used = 0, so the board does not use it.");
      return panel;
    };
    found.push_back({section.first, (used ? 2 : 0) + (keys("lcd_if") == 3U ? 1 : 0), read, used});
  }
  return found;
}

// A scaler board's firmware has the panel's figures as macros, beside the EDIDs of its inputs.
bool is_scaler_macro(const std::string& line) {
  const std::vector<std::string> words = split(lower(line), " _");
  return !words.empty() && words[0] == "#define" && holds(words, "total") &&
         (holds(words, "disp") || holds(words, "panel"));
}

Candidate with_note(Candidate candidate, const std::function<void(DescribedPanel&)>& add_note) {
  candidate.read = [read = candidate.read, add_note] {
    DescribedPanel panel = read();
    add_note(panel);
    return panel;
  };
  return candidate;
}

// Says so where the choice falls on a monitor, or on a panel that has no LVDS.
Candidate on_output(Candidate candidate, const std::string& output) {
  if (output.empty()) return candidate;
  candidate.name = cat(output, '/', candidate.name);
  if (is_built_in(output)) candidate.rank += 4;
  return with_note(candidate, [output](DescribedPanel& panel) {
    if (!is_built_in(output))
      panel.notes.push_back(cat(output, " is not an output for a built-in panel."));
    if (lower(output).starts_with("edp")) panel.has_interface("DisplayPort (eDP)");
    if (lower(output).starts_with("dsi")) panel.has_interface("MIPI DSI");
  });
}

// Modes of one name, as 1280x800 at two rates, get the number of their line.
void add(Candidates& found, Candidate candidate, size_t line) {
  if (std::ranges::find(found, candidate.name, &Candidate::name) != found.end()) {
    candidate.name += cat('@', line);
  }
  found.push_back(std::move(candidate));
}

}  // namespace

Candidates text_candidates(const std::vector<std::string>& lines, const std::string& file) {
  std::vector<std::string> cut = lines;
  for (std::string& line : cut) line.resize(std::min(line.size(), kLongestLine));
  Candidates found = fex_candidates(cut, file);
  const bool is_scalers = std::ranges::any_of(cut, is_scaler_macro);
  std::string output;
  for (size_t i = 0; i < cut.size() && found.size() <= kMaxCandidates; ++i) {
    const auto rest = std::span<const std::string>(cut).subspan(i);
    output = output_of(cut[i]).value_or(output);
    const std::string source = cat(file, ':', i + 1);
    if (const auto bytes = edid_in(rest)) {
      if (is_scalers) {
        throw Error(
            Error::Kind::Format,
            cat(source,
                ": this is a scaler board's file, whose EDID describes its HDMI or "
                "VGA input and not the panel. Write the profile from the file's own totals, "
                "or from the datasheet."));
      }
      for (Candidate& timing : edid_candidates(*bytes, source)) {
        timing.rank += 2;
        const auto tell_line = [i](DescribedPanel& panel) {
          if (i > 0)
            panel.notes.push_back(cat("The figures are those of the EDID at line ", i + 1, '.'));
        };
        add(found, on_output(with_note(timing, tell_line), output), i + 1);
      }
    } else if (const auto mode = mode_in(rest, source)) {
      add(found, on_output(*mode, output), i + 1);
    }
  }
  if (found.size() > kMaxCandidates) {
    throw Error(Error::Kind::Format, cat(file, " has more than ", kMaxCandidates,
                                         " modes. Cut it down to the panel's."));
  }
  return found;
}

}  // namespace lvds::tool
