// SPDX-License-Identifier: LGPL-2.1-or-later
#include "simulator/receiver.h"

#include <cstring>

namespace lvds {
namespace {

constexpr uint64_t kRsdsControl = kSth | kTp1 | kPol | kStv | kCkv | kOe | kXao | kRsdsActive;

template <typename Word>
Word word_at(const uint8_t* bytes, size_t index) {
  Word word = 0;
  std::memcpy(&word, bytes + index * sizeof(Word), sizeof(Word));
  return word;
}

// How many words from the start have `value` under `mask`. The inner loop is vectorized.
template <typename Word>
size_t run_length(const uint8_t* bytes, size_t count, Word mask, Word value) {
  constexpr size_t kBlock = 32;
  size_t run = 0;
  for (; run + kBlock <= count; run += kBlock) {
    Word differs = 0;
    for (size_t i = 0; i < kBlock; ++i) differs |= word_at<Word>(bytes, run + i) ^ value;
    if ((differs & mask) != 0) break;
  }
  while (run < count && (word_at<Word>(bytes, run) & mask) == value) ++run;
  return run;
}

BitShuffle colour_decoder(const Link& link) {
  const int width = std::max(link.depth, 8);
  BitShuffle shuffle(link.word_bytes(), link.word_bytes());
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < width; ++i) {  // six bits repeat, so that white is 255
      shuffle.copy_bit(
          colour_position(link.mapping, link.depth, c, link.depth - 1 - i % link.depth),
          (3 - c) * width - 1 - i);
    }
  }
  shuffle.invert(0xFFFFFFFFU << 3 * width);
  return shuffle;
}

}  // namespace

Receiver::Receiver(const Profile& profile, const Link& link, const LinkWiring& wiring,
                   int64_t clock_hz, Listener listener)
    : profile_(profile),
      link_(link),
      clock_hz_(clock_hz),
      listener_(std::move(listener)),
      colour_(colour_bits(link)),
      enable_(profile.rsds ? kRsdsActive : kDe),
      known_(profile.rsds ? kRsdsControl : kDe | kHs | kVs),
      order_(pixel_order(profile.width, profile.ports, wiring)),
      to_pixels_(colour_decoder(link)) {
  if (wiring.moves_bits()) unwire_ = lane_wiring(link, wiring, true);
  if (profile.rsds) {
    rsds_.emplace(profile, *profile.rsds, static_cast<double>(clock_hz), findings_);
  } else {
    picture_.resize(link.word_bytes() * profile.width * profile.height);
  }
  if (link.framing != Framing::Framed) return;
  deframer_.emplace(picture_.size(), findings_,
                    [this](const Record& record, auto words) { show(record, words); });
}

void Receiver::allow_late_start() {
  may_start_late_ = true;
  if (deframer_) deframer_->allow_late_start();
}

void Receiver::feed(std::span<const uint8_t> bytes) {
  deframer_ ? deframer_->feed(bytes) : feed_bare(bytes);
}

void Receiver::feed_bare(std::span<const uint8_t> bytes) {
  const size_t size = link_.word_bytes();
  while (!partial_.empty() && !bytes.empty()) {
    partial_.push_back(bytes.front());
    bytes = bytes.subspan(1);
    if (partial_.size() == size) feed_words(std::exchange(partial_, {}).data(), 1);
  }
  while (bytes.size() >= size) {
    const size_t count = std::min<size_t>(bytes.size() / size, 4096);
    feed_words(bytes.data(), count);
    bytes = bytes.subspan(count * size);
  }
  partial_.insert(partial_.end(), bytes.begin(), bytes.end());
}

void Receiver::feed_words(const uint8_t* bytes, size_t count) {
  if (unwire_) {
    unwired_.resize(count * link_.word_bytes());
    unwire_->apply(bytes, count, unwired_.data());
    bytes = unwired_.data();
  }
  if (link_.word_bytes() == 8) return scan<uint64_t>(bytes, count);
  scan<uint32_t>(bytes, count);
}

template <typename Word>
void Receiver::scan(const uint8_t* bytes, size_t count) {
  const bool counted = link_.framing != Framing::Raster;
  while (count > 0) {
    const Word first = word_at<Word>(bytes, 0);
    const bool enabled = (first & enable_) != 0;
    const auto mask = static_cast<Word>(enabled ? ~colour_ : ~uint64_t{0});
    if (const uint64_t control = first & ~colour_; control != control_ || now_ == 0) edge(control);
    findings_.require(enabled || (first & colour_) == 0, "blanking-colour",
                      "colour bits are set outside DE");

    // With active framing there are no gaps to find lines by, so they are counted off.
    if (counted && now_ == line_end_) {
      line_start_ = now_;
      line_end_ += profile_.width;
      ++lines_;
    }
    const size_t room = counted ? std::min<size_t>(count, line_end_ - now_) : count;
    const size_t run = run_length<Word>(bytes, room, mask, first & mask);
    if (rsds_) {
      rsds_->words(now_, bytes, run);
    } else if (enabled || counted) {
      store(bytes, run);
    }
    now_ += static_cast<int64_t>(run);
    bytes += run * sizeof(Word);
    count -= run;
    if (counted && now_ == line_end_ && lines_ == profile_.height && !deframer_) end_refresh(false);
  }
}

void Receiver::edge(uint64_t control) {
  const bool enabled = (control & enable_) != 0;
  if (link_.framing != Framing::Raster) {
    findings_.require(enabled, "data-enable", "DE is low, but this framing has only pixels");
  } else if (enabled != ((control_ & enable_) != 0)) {
    enabled ? begin_line() : end_line();
  }
  findings_.require((control & ~known_) == 0, "unused-bits", "bits are set that a ", link_.depth,
                    "-bit link does not use; check bit-depth");
  findings_.require(now_ % profile_.ports == 0, "port-skew",
                    "the ports disagree on DE, HS or VS within one clock");
  if (rsds_) {
    rsds_->edge(now_, static_cast<uint32_t>(control_), static_cast<uint32_t>(control));
  } else {
    check_sync(control);
  }
  control_ = control;
}

void Receiver::check_sync(uint64_t control) {
  if (profile_.sync == SyncUse::Low) {
    findings_.require((control & (kHs | kVs)) == 0, "sync-low", "HS and VS must stay low");
  }
  const uint64_t idle = (profile_.hsync_high ? 0 : kHs) | (profile_.vsync_high ? 0 : kVs);
  const uint64_t asserted = (control ^ idle) & (kHs | kVs);
  const uint64_t began = now_ == 0 ? 0 : asserted & (control ^ control_);
  if ((began & kHs) != 0) ++hsyncs_;
  if ((began & kVs) != 0) ++vsyncs_;
  findings_.require(profile_.sync != SyncUse::Pulse || asserted == 0 || (control & kDe) == 0,
                    "sync-polarity", "HS or VS is asserted during DE");
}

void Receiver::begin_line() {
  // A gap of a whole line is the vertical blanking.
  const double line =
      lines_ >= 2 && line_period_ > 0
          ? static_cast<double>(line_period_)
          : (lines_ == profile_.height ? 1 : profile_.timing.h_total.max * profile_.ports);
  if (lines_ > 0 && static_cast<double>(now_ - line_end_) >= line) end_refresh(false);
  if (lines_ == 0) {
    refresh_start_ = now_;
    line_period_ = hsyncs_ = vsyncs_ = 0;
  } else if (!joined_late_ || lines_ > 1) {
    const int64_t period = now_ - line_start_;
    findings_.require(line_period_ == 0 || period == line_period_, "line-period", "line ",
                      lines_ - 1, " lasts ", period / profile_.ports,
                      " clocks, and those before it ", line_period_ / profile_.ports);
    if (line_period_ == 0) line_period_ = period;
  }
  line_start_ = now_;
  // A stream with no vertical blanking must still come to a verdict.
  if (++lines_ > 2 * profile_.height + 2) {
    end_refresh(false);
    refresh_start_ = now_;
    lines_ = 1;
  }
}

void Receiver::end_line() {
  line_end_ = now_;
  const int64_t pixels = now_ - line_start_;
  if (may_start_late_ && line_start_ == 0 && pixels < profile_.width) {
    joined_late_ = true;
    return;
  }
  findings_.require(pixels == profile_.width, "line-length", "line ", lines_ - 1, " has ", pixels,
                    " pixels, not ", profile_.width);
}

void Receiver::store(const uint8_t* bytes, size_t count) {
  const int64_t x = now_ - line_start_;
  if (lines_ == 0 || lines_ > profile_.height || x >= profile_.width) return;
  const size_t size = link_.word_bytes();
  std::memcpy(&picture_[(int64_t{lines_ - 1} * profile_.width + x) * size], bytes,
              std::min<size_t>(count, profile_.width - x) * size);
}

void Receiver::measure(ReceivedRefresh& refresh) {
  const int64_t length = now_ - refresh_start_;
  if (profile_.height == 1 && hsyncs_ > 0) line_period_ = length / hsyncs_;
  if (line_period_ < profile_.ports) return;
  const auto total = static_cast<int>(std::min<int64_t>(length / line_period_, 1 << 20));
  const auto clocks = static_cast<int>(std::min<int64_t>(line_period_ / profile_.ports, 1 << 20));
  findings_.require(length % line_period_ == 0, "whole-lines", "the refresh ends inside a line");
  refresh.mode = make_mode(profile_, clock_hz_, clocks, std::max(total, 1));
  for (const Violation& broken : check_mode(profile_, *refresh.mode)) {
    findings_.require(false, broken.rule.c_str(), broken.detail);
  }
  if (rsds_) return rsds_->end_refresh(total);
  if (profile_.sync != SyncUse::Pulse) return;
  findings_.require(hsyncs_ == total, "hsync-pulse", hsyncs_, " HS pulses in ", total, " lines");
  findings_.require(vsyncs_ == 1, "vsync-pulse", vsyncs_, " VS pulses in a refresh, not one");
}

void Receiver::end_refresh(bool stream_ends) {
  ReceivedRefresh refresh;
  const bool counted = link_.framing != Framing::Raster;
  const bool inside_line = counted ? now_ != line_end_ : stream_ends && (control_ & enable_) != 0;
  const bool late = may_start_late_ && first_refresh_ && !counted && !stream_ends && lines_ > 0 &&
                    (joined_late_ || (lines_ < profile_.height && (findings_.empty() || rsds_)));
  refresh.has_picture = lines_ >= profile_.height && !inside_line;
  findings_.require(lines_ > 0, "data-enable", "no word has DE set; check panel and bit-depth");
  findings_.require(lines_ == profile_.height, "line-count", "the refresh has ", lines_,
                    " lines, not ", profile_.height);
  findings_.require(!inside_line && (!stream_ends || partial_.empty()), "truncated",
                    "the stream ends inside a line");
  findings_.require(!joined_late_, "line-length", "line 0 has fewer than ", profile_.width,
                    " pixels");
  if (!counted) measure(refresh);
  refresh.violations = findings_.take();
  for (const Violation& broken : refresh.violations) {
    const bool early = broken.rule == "whole-lines" || broken.rule == "truncated" ||
                       (broken.rule == "line-count" && lines_ < profile_.height) ||
                       (broken.rule == "v-total" && refresh.mode &&
                        refresh.mode->v.total() < profile_.bands[refresh.mode->band].v_total.min);
    refresh.truncated = refresh.truncated || (stream_ends && early);
  }
  lines_ = 0;
  refresh_start_ = now_;
  if (counted) line_end_ = now_;
  first_refresh_ = joined_late_ = false;
  if (!late) listener_(refresh);
}

void Receiver::flush() {
  if (deframer_) return end_records(deframer_->drop_rest());
  if (now_ > refresh_start_ || !partial_.empty()) end_refresh(true);
  partial_.clear();
}

void Receiver::read_row(int y, uint32_t* pixels) const {
  const auto width = static_cast<size_t>(profile_.width);
  const uint8_t* words =
      (rsds_ ? rsds_->cells() : picture_.data()) + y * width * link_.word_bytes();
  const size_t step = link_.word_bytes() / 4;
  std::vector<uint32_t> decoded(width * step);
  to_pixels_.apply(words, width, decoded.data());
  for (size_t x = 0; x < width; ++x) pixels[order_.empty() ? x : order_[x]] = decoded[x * step];
}

}  // namespace lvds
