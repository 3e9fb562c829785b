// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/edid.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>

#include "panel/text_file.h"

namespace lvds::tool {
namespace {

using Bytes = std::span<const uint8_t>;

constexpr size_t kDescriptors = 4;
// Of an 18.4-inch panel, the largest in laptops.
constexpr double kWidestLaptopMm = 420;

Bytes descriptor(Bytes block, size_t index) { return block.subspan(54 + 18 * index, 18); }
bool is_timing(Bytes d) { return d[0] != 0 || d[1] != 0; }
bool is_interlaced(Bytes d) { return (d[17] & 0x80) != 0; }

// The SPWG notebook panel specification gives the last text descriptor to the channels, a flag for
// a self test and the backlight's steps. No text has those two bytes.
std::optional<int> spwg_channels(Bytes block) {
  const Bytes last = descriptor(block, kDescriptors - 1);
  const bool spwg =
      !is_timing(last) && last[3] == 0xFE && (last[13] == 1 || last[13] == 2) && last[14] <= 1;
  return spwg ? std::optional<int>(last[13]) : std::nullopt;
}

void read_timing(Bytes d, DescribedPanel& panel) {
  const auto wide = [&](int low, int high, int shift, int mask) {
    return d[low] | (d[high] >> shift & mask) << 8;
  };
  const auto axis = [&](int active, int blank, int front, int sync) {
    return panel.axis_of(active, front, sync, active + blank);
  };
  panel.clock_hz = Range::exactly(wide(0, 1, 0, 255) * 1e4);
  panel.h = axis(wide(2, 4, 4, 15), wide(3, 4, 0, 15), wide(8, 11, 6, 3), wide(9, 11, 4, 3));
  panel.v = axis(wide(5, 7, 4, 15), wide(6, 7, 0, 15), d[10] >> 4 | (d[11] >> 2 & 3) << 4,
                 (d[10] & 15) | (d[11] & 3) << 4);
  panel.width_mm = wide(12, 14, 4, 15);
  panel.height_mm = wide(13, 14, 0, 15);
  if ((d[17] & 0x18) == 0x18) {  // only separate digital syncs have a polarity each
    panel.h.sync_high = (d[17] & 2) != 0;
    panel.v.sync_high = (d[17] & 4) != 0;
  }
}

void read_optics(Bytes block, DescribedPanel& panel) {
  if (block[23] != 0xFF) panel.optics.emplace_back("gamma", cat((block[23] + 100) / 100.0));
  const auto coordinate = [&](int index) {
    const int low = block[25 + index / 4] >> (6 - 2 * (index % 4)) & 3;
    return std::round((block[27 + index] << 2 | low) / 1.024) / 1000;
  };
  int index = 0;
  for (const char* colour : {"red", "green", "blue", "white"}) {
    if (coordinate(index + 1) > 0) {
      panel.optics.emplace_back(colour, cat(coordinate(index), ' ', coordinate(index + 1)));
    }
    index += 2;
  }
}

std::string maker_of(Bytes block) {
  const int code = block[8] << 8 | block[9];
  std::string letters;
  for (const int shift : {10, 5, 0}) letters += static_cast<char>('@' + (code >> shift & 31));
  return letters;
}

std::string description_of(Bytes block) {
  std::string words = maker_of(block);
  for (size_t i = 0; i < kDescriptors - (spwg_channels(block) ? 1 : 0); ++i) {
    const Bytes d = descriptor(block, i);
    if (is_timing(d) || (d[3] != 0xFC && d[3] != 0xFE)) continue;  // a name, or free text
    const std::string text(d.begin() + 5, d.end());
    words += ' ' + trim(text.substr(0, text.find('\n')));
  }
  return words;
}

void read_link(Bytes block, DescribedPanel& panel) {
  if (const auto channels = spwg_channels(block)) panel.ports.state(*channels);
  panel.guess_ports();
  const bool states_depth = block[18] == 1 && block[19] >= 4 && (block[20] & 0x80) != 0;
  const std::array<const char*, 6> interfaces{nullptr, "DVI",  "HDMI",
                                              "HDMI",  "MDDI", "DisplayPort (eDP)"};
  if (const size_t code = block[20] & 15; states_depth && code >= 1 && code < interfaces.size())
    panel.has_interface(interfaces[code]);
  if (const int code = block[20] >> 4 & 7; states_depth && code >= 1 && code <= 6) {
    return panel.bits.state(std::min(4 + 2 * code, 10));
  }
  // Nearly all laptop panels have 6 bits. On an 8-bit panel they are only dark, or lose two.
  const double width_mm = block[21] != 0 ? 10.0 * block[21] : panel.width_mm;
  if (width_mm <= kWidestLaptopMm) panel.bits.value = 6;
}

const char* fault_of(Bytes block) {
  if (block.size() < kEdidBytes) return "the EDID is cut off before 128 bytes. Read it again.";
  if (std::accumulate(block.begin(), block.end(), 0) % 256 != 0) {
    return "the EDID's checksum is wrong. Read it again, and check the DDC wires.";
  }
  return nullptr;
}

}  // namespace

Candidates edid_candidates(std::string_view bytes, const std::string& source) {
  bytes = bytes.substr(0, kEdidBytes);
  const std::vector<uint8_t> block(bytes.begin(), bytes.end());
  const char* fault = fault_of(block);
  Candidates found;
  for (size_t i = 0; fault == nullptr && i < kDescriptors; ++i) {
    if (!is_timing(descriptor(block, i)) || is_interlaced(descriptor(block, i))) continue;
    found.push_back({cat("timing-", i + 1), found.empty() ? 1 : 0, [block, i, source] {
                       DescribedPanel panel{.source = source, .description = description_of(block)};
                       read_timing(descriptor(block, i), panel);
                       read_link(block, panel);
                       read_optics(block, panel);
                       return panel;
                     }});
  }
  if (!found.empty()) return found;
  const std::string cause =
      fault != nullptr
          ? fault
          : "the EDID has no progressive detailed timing. Write the profile from the datasheet.";
  return {{"edid", 1, [=]() -> DescribedPanel {
             throw Error(Error::Kind::Format, cat(source, ": ", cause));
           }}};
}

}  // namespace lvds::tool
