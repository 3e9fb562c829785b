// SPDX-License-Identifier: LGPL-2.1-or-later
// The receiving side of framing=framed: finds the records in a byte stream, after any loss too.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "panel/findings.h"
#include "wire/record.h"

namespace lvds {

class Deframer {
 public:
  // One refresh. `words` is its picture with the padding, or empty if the one before stays.
  using Listener = std::function<void(const Record&, std::span<const uint8_t> words)>;

  // Pictures are `picture_bytes` long without their padding. Damage goes to `findings`.
  Deframer(size_t picture_bytes, Findings& findings, Listener listener);

  // What comes before the first whole picture is then no fault.
  void allow_late_start() { may_start_late_ = true; }
  void feed(std::span<const uint8_t> bytes);
  // Forgets what has not made a refresh yet, and returns whether there was any.
  bool drop_rest();

 private:
  void take_body(std::span<const uint8_t> bytes);
  void take_header(const Record& record);
  void show(const Record& record, bool has_words);
  template <typename... Parts>
  void require(bool kept, const char* rule, const Parts&... detail) {
    findings_.require(kept || (may_start_late_ && !shown_), rule, detail...);
  }

  size_t picture_bytes_;
  Findings& findings_;
  Listener listener_;
  bool may_start_late_ = false;

  std::vector<uint8_t> unread_;    // may hold the start of a header
  std::optional<Record> picture_;  // the last header, if it was a picture's
  std::vector<uint8_t> words_;
  uint64_t body_bytes_ = 0;  // since the last header
  bool after_bad_header_ = false;
  std::optional<Record> shown_;  // the last refresh, with the picture and mode that it really had
  bool running_ = false;
};

}  // namespace lvds
