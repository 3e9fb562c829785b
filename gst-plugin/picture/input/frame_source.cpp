// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/frame_source.h"

#include "picture/input/field_order.h"
#include "picture/stages/alpha.h"

namespace lvds {

Source FrameSource::deinterlaced(const VideoFrame& frame, const VideoFrame* neighbour) {
  const Deinterlacing how = preparation_.deinterlacing.value_or(Deinterlacing{});
  const Use use{.alpha = preparation_.blend_alpha, .fields = true};
  const Rect whole{0, 0, frame.layout().width, frame.layout().height};
  const Source own = reader_.open(frame, use, whole);
  if (how.context.film == std::array{false, false}) return own;
  std::optional<Source> other;
  if (neighbour != nullptr) other = neighbour_reader_.open(*neighbour, use, whole);
  if (other && how.context.film == std::array{true, true}) return *other;
  if (by_rows_) {
    deinterlacer_.resume(own, other ? &*other : nullptr);
  } else {
    by_rows_ = deinterlacer_.begin(own, other ? &*other : nullptr, how.field, how.context);
  }
  return *by_rows_;
}

void FrameSource::open(const VideoFrame& frame, const VideoFrame* neighbour,
                       const Preparation& preparation, Scene& scene) {
  const std::array serials{frame.serial(), neighbour != nullptr ? neighbour->serial() : 0};
  if (serials[0] != serials_[0]) fetched_before_ += frame.bytes_fetched;
  if (serials != serials_ || preparation != preparation_) {
    made_.reset();
    by_rows_.reset();
  }
  serials_ = serials;
  preparation_ = preparation;
  if (made_) {
    scene.source = *made_;
    return;
  }
  const auto& [deinterlacing, blend_alpha, transpose, part, crop] = preparation;
  const bool adapts = deinterlacing && deinterlacing->method == DeinterlaceMethod::Adaptive &&
                      !deinterlacing->context.lone;
  Source source =
      adapts ? deinterlaced(frame, neighbour) : reader_.open(frame, {.alpha = blend_alpha}, part);
  source.crop = crop.value_or(source.crop);
  if (!deinterlacing && !fields_of(frame).empty())
    source = with_woven_chroma(source, part, chroma_);
  const bool copies = source.alpha || transpose;
  if (by_rows_ && copies) {
    deinterlacer_.make_rows(part.y, part.y + part.height);
  } else if (by_rows_) {
    scene.make_rows = [this](int first, int end) { deinterlacer_.make_rows(first, end); };
  }
  source = on_black(source, part, blended_);
  if (deinterlacing && !adapts) source = field_of(source, deinterlacing->field);
  if (transpose) source = transposed(source, transposed_);
  if (copies) made_ = source;
  scene.source = source;
}

void FrameSource::close() {
  reader_.close();
  neighbour_reader_.close();
}

}  // namespace lvds
