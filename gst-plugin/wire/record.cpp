// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/record.h"

#include <algorithm>

namespace lvds {
namespace {

constexpr uint8_t kVersion = 1;
constexpr size_t kVersionAt = 8;
constexpr size_t kCheckAt = 60;

// As in Ethernet and zlib.
uint32_t crc32(const uint8_t* bytes, size_t count) {
  uint32_t crc = ~0U;
  for (size_t i = 0; i < 8 * count; ++i) {
    crc = crc >> 1 ^ (((crc ^ bytes[i / 8] >> i % 8) & 1) != 0 ? 0xEDB88320U : 0);
  }
  return ~crc;
}

void put(uint8_t* bytes, size_t size, uint64_t value) {
  for (size_t i = 0; i < size; ++i) bytes[i] = static_cast<uint8_t>(value >> 8 * i);
}

uint64_t get(const uint8_t* bytes, size_t size) {
  uint64_t value = 0;
  for (size_t i = 0; i < size; ++i) value |= uint64_t{bytes[i]} << 8 * i;
  return value;
}

// Calls `field` with the place, the size and the member of each.
template <typename Header, typename Visitor>
void each_field(Header& record, Visitor field) {
  field(9, 1, record.kind);
  field(10, 1, record.ports);
  field(11, 1, record.lanes);
  field(12, 4, record.refresh);
  field(16, 4, record.picture);
  field(20, 4, record.bytes);
  field(24, 4, record.mode.clock_hz);
  field(28, 1, record.lead);
  field(30, 1, record.hsync_bit);
  field(31, 1, record.vsync_bit);
  size_t at = 32;
  for (auto* axis : {&record.mode.h, &record.mode.v}) {
    for (auto* part : {&axis->active, &axis->front, &axis->sync, &axis->back}) {
      field(at, 2, *part);
      at += 2;
    }
  }
  field(48, 8, record.blank);
}

}  // namespace

RecordBytes encode(const Record& record) {
  RecordBytes bytes{};
  std::copy(kRecordMark.begin(), kRecordMark.end(), bytes.begin());
  bytes[kVersionAt] = kVersion;
  each_field(record, [&](size_t at, size_t size, auto value) {
    put(&bytes[at], size, static_cast<uint64_t>(value));
  });
  put(&bytes[kCheckAt], 4, crc32(bytes.data(), kCheckAt));
  return bytes;
}

std::optional<Record> decode_record(const uint8_t* bytes) {
  if (!std::equal(kRecordMark.begin(), kRecordMark.end(), bytes) || bytes[kVersionAt] != kVersion ||
      get(bytes + kCheckAt, 4) != crc32(bytes, kCheckAt)) {
    return {};
  }
  Record record;
  each_field(record, [&]<typename T>(size_t at, size_t size, T& member) {
    member = static_cast<T>(get(bytes + at, size));
  });
  if (record.kind < RecordKind::Picture || record.kind > RecordKind::Stop) return {};
  return record;
}

}  // namespace lvds
