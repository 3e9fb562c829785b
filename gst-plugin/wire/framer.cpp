// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/framer.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "wire/driver_timing.h"
#include "wire/lane_bits.h"

namespace lvds {
namespace {

// The lead, and the refresh being shown, give a picture a whole frame of film to cross the link.
constexpr double kFilmRate = 24;
constexpr int kLeastLead = 2;
constexpr int kMostLead = 6;

int lead_for(const Profile& profile) {
  double fastest = 0;
  for (const Band& band : profile.bands) fastest = std::max(fastest, band.rate_hz.typical);
  return std::clamp(static_cast<int>(std::ceil(fastest / kFilmRate)) - 1, kLeastLead, kMostLead);
}

}  // namespace

RecordFramer::RecordFramer(const Profile& profile, const Link& link, const LinkWiring& wiring,
                           bool compare)
    : profile_(profile),
      compare_(compare),
      record_{.ports = profile.ports, .lanes = link.lanes(), .lead = lead_for(profile)} {
  const BitShuffle to_board = lane_wiring(link, wiring, false);
  const auto wired = [&](uint64_t word) {
    uint64_t moved = 0;
    to_board.apply(&word, 1, &moved);
    return moved;
  };
  const bool pulses = profile.sync != SyncUse::Low;
  const uint64_t rest =
      pulses ? (profile.hsync_high ? 0 : kHs) | (profile.vsync_high ? 0 : kVs) : 0;
  record_.blank = wired(rest);
  if (!pulses) return;
  record_.hsync_bit = std::countr_zero(wired(rest ^ kHs) ^ record_.blank);
  record_.vsync_bit = std::countr_zero(wired(rest ^ kVs) ^ record_.blank);
}

ext::Chunk RecordFramer::header(RecordKind kind, size_t bytes) const {
  // For drivers whose DMA wants it.
  struct alignas(kRecordBytes) Aligned {
    RecordBytes bytes;
  };
  Record record = record_;
  record.kind = kind;
  record.bytes = static_cast<uint32_t>(bytes);
  const auto kept = std::make_shared<Aligned>(Aligned{encode(record)});
  return {{kept, kept->bytes.data()}, kRecordBytes};
}

std::vector<ext::Chunk> RecordFramer::refresh(const std::shared_ptr<ext::Surface>& surface,
                                              const ext::Timing& timing) {
  const Mode mode = mode_of(profile_, timing);
  const size_t size = surface->stride * surface->rows;
  const bool same =
      last_ && mode == record_.mode &&
      (surface == last_ || (compare_ && std::memcmp(surface->data, last_->data, size) == 0));
  // While it is kept nothing can be drawn in it, so the same surface is the same picture.
  last_ = surface;
  if (same) return {repeat()};

  if (std::max(mode.h.total(), mode.v.total()) > UINT16_MAX) {
    throw settings_error("framing=framed takes totals of up to 65535, and the mode is ",
                         mode.text(), ". Correct the profile, or use framing=raster.");
  }
  record_.mode = mode;
  record_.picture = record_.refresh;
  // A surface is whole pages, with zeros after its last row.
  const ext::Chunk words{{surface, surface->data}, padded(size)};
  return {header(RecordKind::Picture, words.size), words, repeat()};
}

ext::Chunk RecordFramer::repeat() {
  ext::Chunk show = header(RecordKind::Show);
  ++record_.refresh;
  return show;
}

ext::Chunk RecordFramer::stop() {
  last_.reset();
  return header(RecordKind::Stop);
}

ext::StreamSetup stream_setup(const Profile& profile, const Link& link, const Board& board,
                              ext::Clocking clocking) {
  ext::StreamSetup setup{.drain = board.drain};
  if (link.framing == Framing::Framed) {
    setup.framer = std::make_unique<RecordFramer>(profile, link, board.link,
                                                  clocking != ext::Clocking::Device);
  }
  // What the board file does not state may be anything that the panel takes.
  if (!board.clock_hz) setup.least_clock_hz = profile.timing.clock_hz.min * profile.ports;
  if (link.framing == Framing::Active && !board.refresh_hz) {
    setup.least_refresh_hz = profile.bands[0].rate_hz.min;
    for (const Band& band : profile.bands)
      setup.least_refresh_hz = std::min(setup.least_refresh_hz, band.rate_hz.min);
  }
  return setup;
}

}  // namespace lvds
