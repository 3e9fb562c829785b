// SPDX-License-Identifier: LGPL-2.1-or-later
// The header of each record of framing=framed. docs/wire-format.md has its bytes.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "panel/mode.h"

namespace lvds {

// Every byte is over 0x0F, and any eight bytes of lane words hold one that is not.
inline constexpr std::string_view kRecordMark = "LVDSHEAD";
// Of a header. A picture is padded to a multiple of it, so no record ends inside a bus word.
inline constexpr size_t kRecordBytes = 64;
// A receiver makes up for this many missing refreshes; a longer step is a new count.
inline constexpr uint32_t kLongestStep = 16;
inline constexpr int kNoSyncBit = 255;

enum class RecordKind : uint8_t { Picture = 1, Show = 2, Stop = 3 };

struct Record {
  RecordKind kind = RecordKind::Show;
  int ports = 0;
  int lanes = 0;
  uint32_t refresh = 0;
  uint32_t picture = 0;  // the refresh that the picture came with
  uint32_t bytes = 0;    // after the header
  int lead = 0;
  Mode mode;  // without its band
  // The word outside DE and the syncs, and the bit that each sync flips in it.
  uint64_t blank = 0;
  int hsync_bit = kNoSyncBit;
  int vsync_bit = kNoSyncBit;
};

constexpr size_t padded(size_t bytes) {
  return (bytes + kRecordBytes - 1) / kRecordBytes * kRecordBytes;
}

using RecordBytes = std::array<uint8_t, kRecordBytes>;

RecordBytes encode(const Record& record);
// Nothing where the mark, the version, the kind or the check is wrong.
std::optional<Record> decode_record(const uint8_t* bytes);

}  // namespace lvds
