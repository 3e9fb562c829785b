#include "picture/input/frame_source.h"

#include <utility>

#include "picture/stages/alpha.h"

namespace lvds {

void FrameSource::open(const VideoFrame& frame, const VideoFrame* /*neighbour*/,
                       const Preparation& preparation, Scene& scene) {
  if (frame.serial() != serial_) fetched_before_ += frame.bytes_fetched;
  if (frame.serial() != serial_ || preparation != preparation_) made_.reset();
  serial_ = frame.serial();
  preparation_ = preparation;
  if (made_) {
    scene.source = *made_;
    return;
  }
  const auto& [deinterlacing, blend_alpha, transpose, part] = preparation;
  Source source = reader_.open(frame, {.alpha = blend_alpha}, part);
  const bool blends = source.alpha.has_value();
  if (blends) source = on_black(source, part, blended_);
  if (deinterlacing) source = field_of(source, deinterlacing->field);
  if (transpose) source = transposed(source, transposed_);
  if (blends || transpose) made_ = source;
  scene.source = source;
}

void FrameSource::close() { reader_.close(); }

}  // namespace lvds
