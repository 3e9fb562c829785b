#include "tool/import/edid.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "panel/text_file.h"

namespace lvds::tool {
namespace {

using namespace std::string_view_literals;
using Bytes = std::span<const uint8_t>;

constexpr std::string_view kHeader = "\x00\xFF\xFF\xFF\xFF\xFF\xFF\x00"sv;
constexpr size_t kBlockBytes = 128;
constexpr size_t kFirstDescriptor = 54;
constexpr size_t kDescriptorBytes = 18;
// About the most that one LVDS port carries. An EDID does not say how many ports there are.
constexpr double kPortLimitHz = 112e6;

// The lines that are nothing but hex digits, from the one with the header on.
std::string from_hex(std::string_view text, const std::string& file) {
  std::string digits;
  try {
    for (const std::string& line : decode_lines(text, file)) {
      const std::string packed = join(split(lower(line), " "), "");
      if (packed.find_first_not_of("0123456789abcdef") == std::string::npos) digits += packed;
    }
  } catch (const Error&) {
    return "";
  }
  std::string bytes;
  for (size_t at = std::min(digits.find("00ffffffffffff00"), digits.size()); at + 1 < digits.size();
       at += 2) {
    bytes += static_cast<char>(std::stoi(digits.substr(at, 2), nullptr, 16));
  }
  return bytes;
}

// False for an interlaced timing.
bool read_timing(Bytes d, ImportedPanel& panel) {
  const auto wide = [&](int low, int high, int shift, int mask) {
    return d[low] | (d[high] >> shift & mask) << 8;
  };
  const auto axis = [](int active, int blank, int front, int sync) {
    // Some panels state a sync that runs past the blanking; the back porch then has nothing.
    return ImportedAxis{1.0 * active, Range::exactly(front), Range::exactly(sync),
                        Range::exactly(std::max(0, blank - front - sync))};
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
  return (d[17] & 0x80) == 0;
}

void read_optics(Bytes block, ImportedPanel& panel) {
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

ImportedPanel read_block(Bytes block, const std::string& file) {
  const auto error = [&](const char* cause) {
    return Error(Error::Kind::Format, cat(file, cause));
  };
  if (block.size() < kBlockBytes)
    throw error(": the EDID is cut off before 128 bytes. Read it again.");
  if (std::accumulate(block.begin(), block.begin() + kBlockBytes, 0) % 256 != 0) {
    throw error(": the EDID's checksum is wrong. Read it again, and check the DDC wires.");
  }
  ImportedPanel panel{.source = file, .description = maker_of(block)};
  bool timed = false;
  for (size_t i = 0; i < 4; ++i) {
    const Bytes descriptor =
        block.subspan(kFirstDescriptor + i * kDescriptorBytes, kDescriptorBytes);
    if (descriptor[0] != 0 || descriptor[1] != 0) {
      timed = timed || read_timing(descriptor, panel);
    } else if (descriptor[3] == 0xFC || descriptor[3] == 0xFE) {  // a name, or free text
      const std::string text(descriptor.begin() + 5, descriptor.end());
      panel.description += " " + trim(text.substr(0, text.find('\n')));
    }
  }
  if (!timed) {
    throw error(
        ": the EDID has no progressive detailed timing. Write the profile from the datasheet.");
  }
  const bool states_depth = block[18] == 1 && block[19] >= 4 && (block[20] & 0x80) != 0;
  if (const int code = block[20] >> 4 & 7; states_depth && code >= 1 && code <= 6) {
    panel.bits = std::min(4 + 2 * code, 10);
  }
  while (panel.ports < 4 && panel.clock_hz.typical > panel.ports * kPortLimitHz) panel.ports *= 2;
  panel.ports_assumed = true;
  read_optics(block, panel);
  return panel;
}

}  // namespace

std::optional<ImportedPanel> read_edid(std::string_view bytes, const std::string& file) {
  const std::string binary =
      bytes.starts_with(kHeader) ? std::string(bytes) : from_hex(bytes, file);
  if (binary.empty()) return {};
  return read_block(std::vector<uint8_t>(binary.begin(), binary.end()), file);
}

}  // namespace lvds::tool
