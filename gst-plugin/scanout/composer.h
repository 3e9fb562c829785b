// Draws one refresh: places the picture, treats it, and writes it into a buffer of the device.
#pragma once

#include "picture/geometry.h"
#include "picture/subtitles.h"
#include "scanout/ring.h"
#include "scanout/treatment.h"

namespace lvds {

class Composer {
 public:
  Composer(const Setup& setup, Warn warn);

  Drawn draw(const Job& job, const std::shared_ptr<Slot>& slot, bool full_duty);

  // A black RSDS refresh with /XAO low, which empties the cells before the power goes.
  std::shared_ptr<ext::Surface> discharge(const Mode& mode, int64_t refresh,
                                          const std::shared_ptr<Slot>& slot);

 private:
  [[nodiscard]] Rect target_of(const Picture& picture, const Orientation& turn) const;
  std::shared_ptr<ext::Surface> scan_out_directly(const Picture& picture);
  Canvas canvas_in(Slot& slot, const Mode& mode, RasterPhase phase);

  const Setup& setup_;
  const Rect panel_;
  Painter painter_;
  Treatment treatment_;
  FrameReader reader_;
  Subtitles subtitles_;
  Source transposed_;  // kept for the picture's further refreshes
  std::vector<uint8_t> transposed_samples_;
  uint64_t transposed_id_ = 0;
  std::unique_ptr<RowWriter> writer_;
  Mode writer_mode_;
  uint64_t import_from_ = 0;  // after a refusal, the id of the picture to try again with
};

}  // namespace lvds
