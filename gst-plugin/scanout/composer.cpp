#include "scanout/composer.h"

#include "scanout/dma_frame.h"

namespace lvds {
namespace {

constexpr uint64_t kPicturesBetweenImports = 60;

Orientation orientation_of(const Picture& picture) {
  const GstVideoOrientationMethod wanted = picture.controls.picture.direction;
  switch (wanted == GST_VIDEO_ORIENTATION_AUTO ? picture.tagged : wanted) {
    case GST_VIDEO_ORIENTATION_90R:
      return {.transpose = true, .flip_x = true};
    case GST_VIDEO_ORIENTATION_180:
      return {.flip_x = true, .flip_y = true};
    case GST_VIDEO_ORIENTATION_90L:
      return {.transpose = true, .flip_y = true};
    case GST_VIDEO_ORIENTATION_HORIZ:
      return {.flip_x = true};
    case GST_VIDEO_ORIENTATION_VERT:
      return {.flip_y = true};
    case GST_VIDEO_ORIENTATION_UL_LR:
      return {.transpose = true};
    case GST_VIDEO_ORIENTATION_UR_LL:
      return {.transpose = true, .flip_x = true, .flip_y = true};
    default:
      return {};
  }
}

// The frame stays out of its pool for as long as the device shows it.
struct DirectSurface {
  std::shared_ptr<const VideoFrame> frame;
  std::unique_ptr<ext::Surface> surface;
};

// Lets go of the frame on every way out.
struct Reading {
  explicit Reading(FrameReader& used) : reader(used) {}
  ~Reading() { reader.close(); }
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;
  FrameReader& reader;
};

}  // namespace

Composer::Composer(const Setup& setup, Warn warn)
    : setup_(setup),
      panel_{0, 0, setup.profile.width, setup.profile.height},
      painter_(panel_.width, panel_.height, setup.settings.threads),
      treatment_(setup, std::move(warn)) {}

Rect Composer::target_of(const Picture& picture, const Orientation& turn) const {
  const PictureControls& controls = picture.controls.picture;
  const Rect area = controls.area.empty() ? panel_ : controls.area;
  if (!controls.force_aspect_ratio) return area;
  const Rect& crop = picture.frame->crop();
  const GstVideoInfo& info = picture.frame->format().info;
  const double shape = static_cast<double>(crop.width) * info.par_n / info.par_d / crop.height;
  return fit((turn.transpose ? 1 / shape : shape) / setup_.profile.pixel_aspect(), area);
}

std::shared_ptr<ext::Surface> Composer::scan_out_directly(const Picture& picture) {
  const VideoFrame& frame = *picture.frame;
  const WireFormat& wire = setup_.wire;
  if (wire.lanes || wire.encoder != Mapping::Auto || wire.wiring.moves_pixels() || picture.field ||
      picture.id < import_from_ || orientation_of(picture) != Orientation{} ||
      frame.crop().width != panel_.width || frame.crop().height != panel_.height ||
      target_of(picture, {}) != panel_ || !treatment_.has_no_work(picture) ||
      gst_buffer_get_video_overlay_composition_meta(frame.buffer()) != nullptr) {
    return nullptr;
  }
  const std::optional<ext::DmaFrame> described = dma_frame_of(frame);
  if (!described) return nullptr;
  const auto direct = std::make_shared<DirectSurface>(
      DirectSurface{picture.frame, setup_.device->import(*described, picture.mode.timing)});
  if (direct->surface) return {direct, direct->surface.get()};
  import_from_ = picture.id + kPicturesBetweenImports;
  return nullptr;
}

Canvas Composer::canvas_in(Slot& slot, const Mode& mode, RasterPhase phase) {
  if (!writer_ || writer_mode_ != mode) {
    writer_ = std::make_unique<RowWriter>(setup_.profile, setup_.wire, mode, painter_.workers());
    writer_mode_ = mode;
  }
  if (!slot.surface || slot.row_bytes != writer_->row_bytes() ||
      slot.surface->rows != writer_->rows()) {
    slot = {};
    slot = {setup_.device->make_surface(writer_->row_bytes(), writer_->rows()),
            writer_->row_bytes(),
            {}};
  }
  const Canvas canvas{slot.surface->data, slot.surface->stride, phase};
  if (const std::pair needed{mode, phase}; slot.blanking != needed) {
    writer_->write_blanking(canvas);
    slot.blanking = needed;
  }
  return canvas;
}

Drawn Composer::draw(const Job& job, const std::shared_ptr<Slot>& slot, bool full_duty) {
  const Picture& picture = job.picture;
  if (auto surface = scan_out_directly(picture)) {
    treatment_.skip();
    return {.surface = std::move(surface), .zero_copy = true};
  }
  const Reading reading(reader_);
  const Source frame = reader_.open(*picture.frame);
  const Orientation turn = orientation_of(picture);
  Scene scene{picture.field ? field_of(frame, *picture.field) : frame, target_of(picture, turn),
              turn.flip_x, turn.flip_y, picture.controls.picture.balance};
  if (turn.transpose) {
    if (std::exchange(transposed_id_, picture.id) != picture.id) {
      transposed_ = transposed(scene.source, transposed_samples_);
    }
    scene.source = transposed_;
  }
  // A tag says how the camera was held, which is nothing to the text. The property says how the
  // panel is mounted.
  const bool by_tag = picture.controls.picture.direction == GST_VIDEO_ORIENTATION_AUTO;
  const Orientation text_turn = by_tag ? Orientation{} : turn;
  scene.overlays = subtitles_.place(*picture.frame, target_of(picture, text_turn), text_turn);

  Drawn drawn;
  Stages stages = treatment_.prepare(job, frame, scene, full_duty, painter_, drawn);
  if (const Link& link = setup_.wire.link; setup_.wire.lanes && link.depth >= 8) {
    stages.split = link.mapping == Mapping::Jeida ? Split::TopSix : Split::LowSix;
  }
  const bool odd = setup_.profile.rsds && job.refresh % 2 != 0;
  const Canvas canvas = canvas_in(*slot, picture.mode.mode, {.odd = odd});
  painter_.paint(
      stages,
      [&](int y, const PixelRow& row, size_t worker) {
        writer_->write_row(canvas, y, row.pixels, worker, row.split);
      },
      {canvas.data, writer_->pixel_bytes()}, canvas.stride);
  drawn.surface = {slot, slot->surface.get()};
  drawn.changing = Treatment::keeps_changing(stages);
  return drawn;
}

std::shared_ptr<ext::Surface> Composer::discharge(const Mode& mode, int64_t refresh,
                                                  const std::shared_ptr<Slot>& slot) {
  const Canvas canvas = canvas_in(*slot, mode, {.odd = refresh % 2 != 0, .discharge = true});
  const std::vector<uint32_t> black(panel_.width);
  for (int y = 0; y < panel_.height; ++y) writer_->write_row(canvas, y, black, 0);
  return {slot, slot->surface.get()};
}

}  // namespace lvds
