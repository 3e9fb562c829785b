// SPDX-License-Identifier: LGPL-2.1-or-later
#include "simulator/deframer.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace lvds {

Deframer::Deframer(size_t picture_bytes, Findings& findings, Listener listener)
    : picture_bytes_(padded(picture_bytes)), findings_(findings), listener_(std::move(listener)) {}

void Deframer::feed(std::span<const uint8_t> bytes) {
  if (!unread_.empty()) {
    // Not insert(), in which GCC 14 sees an overflow.
    unread_.resize(unread_.size() + bytes.size());
    std::copy_backward(bytes.begin(), bytes.end(), unread_.end());
    bytes = unread_;
  }
  while (!bytes.empty()) {
    const auto* mark = static_cast<const uint8_t*>(
        memmem(bytes.data(), bytes.size(), kRecordMark.data(), kRecordMark.size()));
    // With no mark, the last bytes may be the start of one.
    const size_t body = mark != nullptr
                            ? mark - bytes.data()
                            : bytes.size() - std::min(bytes.size(), kRecordMark.size() - 1);
    take_body(bytes.first(body));
    bytes = bytes.subspan(body);
    if (bytes.size() < kRecordBytes) break;
    const std::optional<Record> record = decode_record(bytes.data());
    require(record.has_value(), "header-check", "a header is damaged, or of another version");
    if (record) take_header(*record);
    after_bad_header_ = !record;
    bytes = bytes.subspan(record ? kRecordBytes : kRecordMark.size());
  }
  unread_ = std::vector(bytes.begin(), bytes.end());
}

void Deframer::take_body(std::span<const uint8_t> bytes) {
  // A header that was cut short and sent again does the picture before it no harm.
  if (after_bad_header_) return;
  body_bytes_ += bytes.size();
  if (picture_ && body_bytes_ <= picture_bytes_)
    words_.insert(words_.end(), bytes.begin(), bytes.end());
}

void Deframer::take_header(const Record& record) {
  const std::optional<Record> before = std::exchange(picture_, {});
  const uint64_t body = std::exchange(body_bytes_, 0);
  const uint32_t announced = before ? before->bytes : 0;
  require(body == announced, "record-length", body, " bytes follow a header, not ", announced);
  if (record.kind == RecordKind::Picture) {
    picture_ = record;
    words_.clear();
    findings_.require(record.bytes == picture_bytes_, "header-mode", "a picture has ", record.bytes,
                      " bytes, not ", picture_bytes_, "; check panel and bit-depth");
  } else if (record.kind == RecordKind::Show) {
    show(record, before && before->refresh == record.refresh && body == announced &&
                     body == picture_bytes_);
  } else {
    running_ = false;
  }
}

void Deframer::show(const Record& record, bool has_words) {
  if (running_ && shown_) {
    const uint32_t step = record.refresh - shown_->refresh;
    require(step == 1, "refresh-order", "refresh ", record.refresh, " follows ", shown_->refresh);
    if (step == 0 && !has_words) return;
    for (uint32_t missing = 1; missing < step && step <= kLongestStep; ++missing)
      listener_(*shown_, {});
  }
  require(has_words || (running_ && shown_ && shown_->picture == record.picture), "lost-picture",
          "the picture of refresh ", record.picture, " has not arrived whole");
  if (has_words) shown_ = record;
  running_ = running_ || has_words;
  if (!running_ || !shown_) return;
  shown_->refresh = record.refresh;
  listener_(*shown_, has_words ? std::span<const uint8_t>(words_) : std::span<const uint8_t>());
}

bool Deframer::drop_rest() {
  const bool any = picture_ || body_bytes_ > 0 || !unread_.empty() || after_bad_header_;
  picture_.reset();
  unread_.clear();
  body_bytes_ = 0;
  after_bad_header_ = false;
  return any;
}

}  // namespace lvds
