// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns lane words back into pictures as a panel would, and checks them against the profile.
#pragma once

#include <functional>
#include <span>

#include "panel/mode.h"
#include "simulator/deframer.h"
#include "simulator/rsds_drivers.h"
#include "wire/lane_bits.h"

namespace lvds {

struct ReceivedRefresh {
  std::optional<Mode> mode;  // as measured, or from the header; active framing has none
  std::vector<Violation> violations;
  bool has_picture = false;  // every line arrived
  bool truncated = false;    // the stream ended inside it
};

class Receiver {
 public:
  using Listener = std::function<void(const ReceivedRefresh&)>;

  // Bare words do not carry their clock, so rates are those at `clock_hz`.
  Receiver(const Profile& profile, const Link& link, const LinkWiring& wiring, int64_t clock_hz,
           Listener listener);
  Receiver(const Receiver&) = delete;
  Receiver& operator=(const Receiver&) = delete;
  ~Receiver() = default;

  // A stream that starts inside a refresh is then no fault: that part is passed over.
  void allow_late_start();

  // Any number of bytes. A refresh of a raster is reported when the next begins.
  void feed(std::span<const uint8_t> bytes);
  // Reports the refresh in progress, at the end of a stream or of a whole refresh.
  void flush();

  // Row `y` of the last picture as opaque A:R:G:B: 2:10:10:10 at 10 bits, else 8:8:8:8.
  void read_row(int y, uint32_t* pixels) const;

 private:
  void feed_bare(std::span<const uint8_t> bytes);
  void feed_words(const uint8_t* bytes, size_t count);
  template <typename Word>
  void scan(const uint8_t* bytes, size_t count);
  void edge(uint64_t control);
  void check_sync(uint64_t control);
  void begin_line();
  void end_line();
  void store(const uint8_t* bytes, size_t count);
  void end_refresh(bool stream_ends);
  void measure(ReceivedRefresh& refresh);
  void check_header(const Record& record);
  void show(const Record& record, std::span<const uint8_t> words);
  void end_records(bool cut);

  Profile profile_;
  Link link_;
  int64_t clock_hz_;
  Listener listener_;
  uint64_t colour_;
  uint64_t enable_;
  uint64_t known_;
  std::optional<BitShuffle> unwire_;
  std::vector<int> order_;
  BitShuffle to_pixels_;
  Findings findings_;
  std::optional<RsdsDrivers> rsds_;
  std::optional<Deframer> deframer_;
  std::vector<Violation> picture_faults_;
  bool may_start_late_ = false;

  std::vector<uint8_t> partial_;
  std::vector<uint8_t> unwired_;
  std::vector<uint8_t> picture_;

  // Positions are in words from the stream's start.
  int64_t now_ = 0;
  uint64_t control_ = 0;
  int64_t refresh_start_ = 0;
  int64_t line_start_ = 0;
  int64_t line_end_ = 0;
  int64_t line_period_ = 0;
  int lines_ = 0;
  int64_t hsyncs_ = 0;
  int64_t vsyncs_ = 0;
  bool first_refresh_ = true;
  bool joined_late_ = false;
};

}  // namespace lvds
