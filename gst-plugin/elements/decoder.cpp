// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/decoder.h"

#include <cmath>

#include "panel/mode_choice.h"
#include "panel/profile_search.h"

namespace lvds {
namespace {

Profile profile_for(const DecoderValues& values) {
  if (values.panel.empty() || values.panel == "auto") {
    throw settings_error(
        "lvdsdec needs the panel that the words are for. Set panel to a profile's name or path.");
  }
  return load_profile(values.panel);
}

Board checked(const Board& board, const Profile& profile, const Link& link) {
  check_board(board, profile, link);
  return board;
}

Mode nominal_mode(const Profile& profile, const Board& board, const Fraction& rate) {
  const double hz = rate.numerator > 0 ? static_cast<double>(rate.numerator) / rate.denominator
                                       : board.refresh_hz.value_or(0);
  return hz > 0 ? mode_at_rate(profile, hz, {board.clock_hz})
                : choose_mode(profile, 0, {board.clock_hz});
}

// The nearest whole or NTSC rate where the mode was made for one, as 60000/1001 is.
Fraction frame_rate_of(const Mode& mode) {
  for (const Fraction scale : {Fraction{1, 1}, Fraction{1000, 1001}}) {
    const double units = mode.refresh_hz() * scale.denominator / scale.numerator;
    if (std::abs(units / std::round(units) - 1) < 50e-6 && units < 1e6) {
      return {static_cast<int>(std::lround(units)) * scale.numerator, scale.denominator};
    }
  }
  Fraction rate;
  gst_util_double_to_fraction(mode.refresh_hz(), &rate.numerator, &rate.denominator);
  return rate;
}

class Mapped {
 public:
  Mapped(GstBuffer* buffer, GstMapFlags flags) : buffer_(buffer) {
    if (gst_buffer_map(buffer, &map_, flags) == FALSE) {
      throw Error(Error::Kind::Format, "A buffer cannot be mapped. Give lvdsdec system memory.");
    }
  }
  ~Mapped() { gst_buffer_unmap(buffer_, &map_); }
  Mapped(const Mapped&) = delete;
  Mapped& operator=(const Mapped&) = delete;

  [[nodiscard]] std::span<uint8_t> bytes() const { return {map_.data, map_.size}; }

 private:
  GstBuffer* buffer_;
  GstMapInfo map_{};
};

}  // namespace

Decoder::Decoder(GstElement* element, GstPad* source, const DecoderValues& values)
    : element_(element),
      source_(source),
      strict_(values.strict),
      profile_(profile_for(values)),
      board_(load_board(values.board)),
      link_(resolve_link(profile_, values.mapping, values.bit_depth, values.framing)),
      nominal_(nominal_mode(profile_, board_, values.refresh_rate)),
      receiver_(profile_, link_, checked(board_, profile_, link_).link, nominal_.clock_hz,
                [this](const ReceivedRefresh& refresh) { on_refresh(refresh); }) {
  receiver_.allow_late_start();
}

GstFlowReturn Decoder::decode(GstBuffer* buffer) {
  flow_ = GST_FLOW_OK;
  receiver_.feed(Mapped(buffer, GST_MAP_READ).bytes());
  return flow_;
}

GstFlowReturn Decoder::finish() {
  receiver_.flush();
  if (announced_) return flow_;
  throw Error(Error::Kind::Violation, cat("The stream holds no whole refresh of ", profile_.name,
                                          ". Check panel, bit-depth and framing."));
}

void Decoder::judge(const ReceivedRefresh& refresh) {
  if (refresh.violations.empty()) return;
  if (refresh.truncated && announced_) {
    return post_warning(element_,
                        cat("The stream is truncated: it ends inside refresh ", refreshes_, "."));
  }
  const std::string text = cat("Refresh ", refreshes_, " breaks the rules of ", profile_.name, ": ",
                               describe(refresh.violations));
  if (strict_) {
    throw Error(Error::Kind::Violation,
                text + ". Check panel, bit-depth and framing; strict=false shows it anyway.");
  }
  const size_t known = warned_.size();
  for (const Violation& broken : refresh.violations) {
    if (!holds(warned_, broken.rule)) warned_.push_back(broken.rule);
  }
  if (warned_.size() > known) post_warning(element_, text);
}

void Decoder::announce(const Mode& mode) {
  if (announced_ == mode) return;
  GstVideoInfo info;
  gst_video_info_set_format(&info,
                            link_.depth == 10 ? GST_VIDEO_FORMAT_BGR10A2_LE : GST_VIDEO_FORMAT_BGRx,
                            profile_.width, profile_.height);
  const Fraction rate = frame_rate_of(mode);
  info.fps_n = rate.numerator;
  info.fps_d = rate.denominator;
  const MiniRef<GstCaps> caps(gst_video_info_to_caps(&info));
  gst_pad_push_event(source_, gst_event_new_caps(caps.get()));
  if (std::exchange(announced_, mode)) return;
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_pad_push_event(source_, gst_event_new_segment(&segment));
}

void Decoder::on_refresh(const ReceivedRefresh& refresh) {
  judge(refresh);
  ++refreshes_;
  if (flow_ != GST_FLOW_OK || (!refresh.has_picture && (strict_ || refresh.truncated))) return;
  const Mode mode =
      refresh.violations.empty() ? refresh.mode.value_or(nominal_) : announced_.value_or(nominal_);
  announce(mode);

  const auto width = static_cast<size_t>(profile_.width);
  BufferRef frame(gst_buffer_new_allocate(nullptr, 4 * width * profile_.height, nullptr));
  {
    const Mapped mapped(frame.get(), GST_MAP_WRITE);
    auto* pixels = reinterpret_cast<uint32_t*>(mapped.bytes().data());
    for (int y = 0; y < profile_.height; ++y) receiver_.read_row(y, pixels + y * width);
  }
  frame->pts = std::llround(time_ns_);
  time_ns_ += mode.period_ns();
  frame->duration = std::llround(time_ns_) - frame->pts;
  flow_ = gst_pad_push(source_, frame.release());
}

}  // namespace lvds
