// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/mode_text.h"

#include <glib.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "panel/text_file.h"
#include "tool/arguments.h"

namespace lvds::tool {
namespace {

using Words = std::vector<std::string>;
using Lines = std::span<const std::string>;
using Numbers = std::vector<double>;

struct TextMode {
  std::string name;
  double clock_hz = 0;
  // Of each axis: the size, the start and the end of the sync, and the total.
  Numbers edges;
  Words flags{};  // as a modeline has them, in lower case
  std::optional<int> bits{};
  std::string note{};
};

Words words_of(const std::string& text) { return split(lower(text), " ,;"); }

// As many numbers as follow each other from words[first] on.
Numbers numbers_at(const Words& words, size_t first) {
  Numbers numbers;
  for (size_t i = first; i < words.size(); ++i) {
    const std::optional<double> number = parse_decimal(words[i]);
    if (!number) break;
    numbers.push_back(*number);
  }
  return numbers;
}

// From the size, front porch, sync and back porch of each axis.
Numbers edges_of(Numbers parts) {
  for (size_t i = 1; i < parts.size(); ++i) parts[i] += i % 4 == 0 ? 0 : parts[i - 1];
  return parts;
}

// The bits of DRM_MODE_FLAG_*.
Words kernel_flags(const std::string& word) {
  const guint64 bits = g_ascii_strtoull(word.c_str(), nullptr, 16);
  Words flags;
  int bit = 0;
  for (const char* name : {"+hsync", "-hsync", "+vsync", "-vsync", "interlace", "doublescan"}) {
    if ((bits >> bit++ & 1) != 0) flags.emplace_back(name);
  }
  return flags;
}

// Xorg has "NAME" MHZ EDGES FLAGS, and the kernel "NAME": HZ KHZ EDGES TYPE FLAGS.
std::optional<TextMode> modeline(const std::string& line) {
  if (trim(line).starts_with('#')) return {};
  const size_t open = line.find('"');
  const size_t close = open == line.npos ? open : line.find('"', open + 1);
  TextMode mode;
  Words words;
  if (close != line.npos) {
    mode.name = line.substr(open + 1, close - open - 1);
    words = words_of(line.substr(std::min(line.find(' ', close), line.size())));
  } else {
    words = words_of(line);
    const auto keyword = std::ranges::find_if(
        words, [](const std::string& word) { return word == "modeline" || word == "--newmode"; });
    if (words.end() - keyword < 2) return {};
    mode.name = keyword[1];
    words.erase(words.begin(), keyword + 2);
  }
  const Numbers numbers = numbers_at(words, 0);
  if (numbers.size() != 9 && numbers.size() != 10) return {};
  mode.clock_hz = numbers.size() == 9 ? numbers[0] * 1e6 : numbers[1] * 1e3;
  mode.edges.assign(numbers.end() - 8, numbers.end());
  mode.flags = numbers.size() == 10 && words.size() > 11 ? kernel_flags(words[11]) : words;
  return mode;
}

// MHZ EDGES FLAGS with no name, as Weston and Sway take it. Only the flags show that it is a mode.
std::optional<TextMode> nameless(const std::string& line) {
  const Words words = words_of(line.substr(line.find('=') + 1));
  const auto flag = std::ranges::find_if(
      words, [](const std::string& word) { return word == "+hsync" || word == "-hsync"; });
  if (trim(line).starts_with('#') || flag == words.end() || flag - words.begin() < 9) return {};
  const Numbers numbers = numbers_at(words, flag - words.begin() - 9);
  if (numbers.size() != 9) return {};
  return TextMode{cat(numbers[1], 'x', numbers[5]),
                  numbers[0] * 1e6,
                  {numbers.begin() + 1, numbers.end()},
                  words};
}

// Of each axis the size, a flag, front porch, sync and back porch. Then two offsets, the repeat,
// the rate, interlace, the clock in Hz and the shape. The flag inverts a level that is not stated.
std::optional<TextMode> raspberry_pi(const std::string& line) {
  const Words words = split(lower(line), " =");
  const Numbers n = numbers_at(words, 1);
  if (n.size() < 16 || (words[0] != "dpi_timings" && words[0] != "hdmi_timings")) return {};
  return TextMode{cat(n[0], 'x', n[5]), n[15],
                  edges_of({n[0], n[2], n[3], n[4], n[5], n[7], n[8], n[9]}),
                  n[14] != 0 ? Words{"interlace"} : Words{}};
}

// dtoverlay=vc4-kms-dpi-generic, with its parameters there and on the dtparam lines that follow.
std::optional<TextMode> raspberry_pi_kms(Lines lines) {
  const auto words_in = [](const std::string& line) {
    return split(lower(line.substr(0, line.find('#'))), " ,:");
  };
  const Words first = words_in(lines[0]);
  if (first.empty() || first[0] != "dtoverlay=vc4-kms-dpi-generic") return {};
  // The overlay's own defaults.
  std::map<std::string, double> keys{
      {"hactive", 800}, {"hfp", 24},      {"hsync", 72},
      {"hbp", 96},      {"vactive", 480}, {"vfp", 3},
      {"vsync", 10},    {"vbp", 7},       {"clock-frequency", 29.5e6}};
  TextMode mode{.flags = {"+hsync", "+vsync"}, .bits = 6};
  for (const std::string& line : lines) {
    const Words words = words_in(line);
    if (&line != lines.data() && !words.empty() && words[0].starts_with("dtoverlay=")) break;
    if (words.empty() || !words[0].starts_with("dt")) continue;
    for (const std::string& word : words) {
      Words parts = split(word, "=");
      std::erase(parts, "dtparam");
      if (parts.empty() || (parts.size() == 2 && (parts[1] == "off" || parts[1] == "no"))) continue;
      if (parts.size() == 2 && keys.contains(parts[0]))
        keys[parts[0]] = parse_decimal(parts[1]).value_or(-1);
      if (parts[0] == "hsync-invert" || parts[0] == "vsync-invert")
        mode.flags[parts[0][0] == 'v' ? 1 : 0][0] = '-';
      if (parts[0] == "interlaced") mode.flags.emplace_back("interlace");
      if (parts[0].ends_with("888") || holds(parts, "0x100a") || holds(parts, "0x1013"))
        mode.bits = 8;
    }
  }
  mode.name = cat(keys["hactive"], 'x', keys["vactive"]);
  mode.clock_hz = keys["clock-frequency"];
  mode.edges = edges_of({keys["hactive"], keys["hfp"], keys["hsync"], keys["hbp"], keys["vactive"],
                         keys["vfp"], keys["vsync"], keys["vbp"]});
  return mode;
}

// [#N] NAME HZ EDGES [KHZ] flags: nhsync, nvsync; type: preferred
std::optional<TextMode> modetest(const std::string& line) {
  const Words words = words_of(line);
  if (!holds(words, "flags:")) return {};
  const size_t name = words[0].starts_with('#') ? 1 : 0;
  const Numbers numbers = numbers_at(words, name + 1);
  if (numbers.size() != 9 && numbers.size() != 10) return {};
  TextMode mode{words[name], 0, {numbers.begin() + 1, numbers.begin() + 9}, words};
  mode.clock_hz = numbers.size() == 10 ? numbers[9] * 1e3 : numbers[0] * numbers[4] * numbers[8];
  if (numbers.size() == 9)
    mode.note = "The mode has no clock, so it is worked out from the rounded rate.";
  return mode;
}

// NAME (0x45) 71.000MHz FLAGS, then "h: width W start S end E total T" and the same for v.
std::optional<TextMode> xrandr(Lines lines) {
  const Words words = words_of(lines[0]);
  if (lines.size() < 3 || words.size() < 3 || !words[1].starts_with("(0x") ||
      !words[2].ends_with("mhz"))
    return {};
  TextMode mode{words[0],
                parse_decimal(words[2].substr(0, words[2].size() - 3)).value_or(0) * 1e6,
                {},
                words};
  for (const std::string& line : lines.subspan(1, 2)) {
    const Words axis = words_of(line);
    for (size_t at = 2; at <= 8 && at < axis.size(); at += 2) {
      if (const auto edge = parse_decimal(axis[at])) mode.edges.push_back(*edge);
    }
  }
  if (mode.edges.size() != 8) return {};
  return mode;
}

double from_picoseconds(double period) { return period > 0 ? std::round(1e9 / period) * 1e3 : 0; }

// "geometry W H ...", and after it "timings PS LEFT RIGHT UPPER LOWER HSYNC VSYNC".
std::optional<TextMode> fbset(Lines lines) {
  const Words first = words_of(lines[0]);
  const Numbers size = numbers_at(first, 1);
  if (size.size() < 2 || first[0] != "geometry") return {};
  TextMode mode{cat(size[0], 'x', size[1]), 0, {}, {"-hsync", "-vsync"}};
  for (const std::string& line : lines.first(std::min<size_t>(lines.size(), 16)).subspan(1)) {
    const Words words = words_of(line);
    if (holds(words, "endmode") || holds(words, "geometry")) break;
    if (words.size() < 2) continue;
    if (const Numbers t = numbers_at(words, 1); words[0] == "timings" && t.size() == 7) {
      mode.clock_hz = from_picoseconds(t[0]);
      mode.edges = edges_of({size[0], t[2], t[5], t[1], size[1], t[4], t[6], t[3]});
    }
    if (words[1] == "high") mode.flags.push_back('+' + words[0]);
    if (words[1] == "true" && words[0] == "laced") mode.flags.emplace_back("interlace");
    if (words[1] == "true" && words[0] == "double") mode.flags.emplace_back("doublescan");
  }
  if (mode.edges.empty()) return {};
  return mode;
}

// x:1024,y:600,depth:18,pclk_khz:51000,le:159,ri:160,up:22,lo:12,hs:1,vs:1,sync:3,vmode:0
std::optional<TextMode> u_boot(const std::string& line) {
  if (line.find(",le:") == line.npos || trim(line).starts_with('#')) return {};
  std::map<std::string, double> keys;
  for (const std::string& word : split(line, " ,=\"'")) {
    const Words parts = split(word, ":");
    if (parts.size() >= 2) keys[parts[parts.size() - 2]] = parse_decimal(parts.back()).value_or(0);
  }
  Numbers parts;
  for (const char* key : {"x", "ri", "hs", "le", "y", "lo", "vs", "up"}) {
    if (!keys.contains(key)) return {};
    parts.push_back(keys[key]);
  }
  TextMode mode{cat(keys["x"], 'x', keys["y"]),
                keys["pclk_khz"] > 0 ? keys["pclk_khz"] * 1e3 : from_picoseconds(keys["pclk"]),
                edges_of(parts)};
  if (keys.contains("sync")) {
    mode.flags = {std::fmod(keys["sync"], 2) >= 1 ? "+hsync" : "-hsync",
                  std::fmod(keys["sync"], 4) >= 2 ? "+vsync" : "-vsync"};
  }
  if (keys["vmode"] != 0) mode.flags.emplace_back("interlace");
  if (keys["depth"] == 18 || keys["depth"] == 24) mode.bits = keys["depth"] == 18 ? 6 : 8;
  return mode;
}

DescribedPanel describe(const TextMode& mode, const std::string& source) {
  DescribedPanel panel{.source = source, .description = mode.name};
  const auto has = [&](const std::string& flag) { return holds(mode.flags, flag); };
  if (has("interlace") || has("doublescan") || has("dblscan")) {
    throw panel.error("the mode is interlaced or double-scanned. Give a plain progressive one.");
  }
  if (mode.clock_hz <= 0) {
    throw panel.error(
        "the mode has no clock, as on a framebuffer that a KMS driver makes. Import the output of "
        "modetest -c.");
  }
  const auto axis = [&](const std::string& sync, const double* edge) {
    DescribedAxis read = panel.axis_of(edge[0], edge[1] - edge[0], edge[2] - edge[1], edge[3]);
    if (has('-' + sync) || has('n' + sync)) read.sync_high = false;
    if (has('+' + sync) || has('p' + sync)) read.sync_high = true;
    return read;
  };
  if (std::ranges::any_of(mode.edges, [](double edge) { return edge != std::floor(edge); })) {
    throw panel.error(
        "the sizes and totals must be whole numbers. Check the figures and their order.");
  }
  panel.clock_hz = Range::exactly(mode.clock_hz);
  panel.h = axis("hsync", mode.edges.data());
  panel.v = axis("vsync", mode.edges.data() + 4);
  panel.guess_ports();
  if (mode.bits) panel.bits.state(*mode.bits);
  if (!mode.note.empty()) panel.notes.push_back(mode.note);
  return panel;
}

}  // namespace

std::optional<Candidate> mode_in(Lines lines, const std::string& source) {
  std::optional<TextMode> mode = modeline(lines[0]);
  if (!mode) mode = nameless(lines[0]);
  if (!mode) mode = raspberry_pi(lines[0]);
  if (!mode) mode = raspberry_pi_kms(lines);
  if (!mode) mode = modetest(lines[0]);
  if (!mode) mode = xrandr(lines);
  if (!mode) mode = fbset(lines);
  if (!mode) mode = u_boot(lines[0]);
  if (!mode) return {};
  const bool preferred = holds(mode->flags, "preferred") || holds(mode->flags, "+preferred");
  return Candidate{mode->name, preferred ? 1 : 0,
                   [found = *mode, source] { return describe(found, source); }};
}

}  // namespace lvds::tool
