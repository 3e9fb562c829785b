#include "picture/subtitles.h"

#include <algorithm>

#include "picture/geometry.h"

namespace lvds {

Subtitles::Scaled Subtitles::scale(GstVideoOverlayRectangle* rectangle, const Rect& place) {
  // From the pixels as they were drawn: text renderers draw at the size that the sink proposes.
  GstBuffer* drawn = gst_video_overlay_rectangle_get_pixels_unscaled_argb(
      rectangle, GST_VIDEO_OVERLAY_FORMAT_FLAG_NONE);
  const GstVideoMeta* meta = gst_buffer_get_video_meta(drawn);
  GstVideoInfo from;
  GstVideoInfo to;
  gst_video_info_set_format(&from, GST_VIDEO_FORMAT_BGRA, meta->width, meta->height);
  gst_video_info_set_format(&to, GST_VIDEO_FORMAT_BGRA, place.width, place.height);
  Scaled scaled{gst_video_overlay_rectangle_get_seqnum(rectangle), place,
                std::vector<uint8_t>(to.size)};
  const BufferRef wrapped(gst_buffer_new_wrapped_full(GstMemoryFlags{}, scaled.pixels.data(),
                                                      to.size, 0, to.size, nullptr, nullptr));
  const Owned<GstVideoConverter, gst_video_converter_free> converter(
      gst_video_converter_new(&from, &to, nullptr));
  MappedFrame in(from, drawn, GST_MAP_READ);
  MappedFrame out(to, wrapped.get(), GST_MAP_WRITE);
  gst_video_converter_frame(converter.get(), in.get(), out.get());
  return scaled;
}

std::vector<Overlay> Subtitles::place(const VideoFrame& frame, const Rect& picture) {
  std::vector<Scaled> before = std::move(kept_);
  kept_.clear();
  const Rect video{0, 0, frame.format().info.width, frame.format().info.height};
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta_filtered(
             frame.buffer(), &state, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE)) {
    auto* composition = reinterpret_cast<GstVideoOverlayCompositionMeta*>(meta)->overlay;
    for (guint i = 0; i < gst_video_overlay_composition_n_rectangles(composition); ++i) {
      GstVideoOverlayRectangle* rectangle =
          gst_video_overlay_composition_get_rectangle(composition, i);
      Rect part;
      gst_video_overlay_rectangle_get_render_rectangle(rectangle, &part.x, &part.y,
                                                       reinterpret_cast<guint*>(&part.width),
                                                       reinterpret_cast<guint*>(&part.height));
      const Rect place = project(part, video, picture);
      if (place.empty() || std::max(place.width, place.height) > kMaxVideoSide) continue;
      const guint seqnum = gst_video_overlay_rectangle_get_seqnum(rectangle);
      const auto known = std::find_if(before.begin(), before.end(), [&](const Scaled& old) {
        return old.seqnum == seqnum && old.place == place && !old.pixels.empty();
      });
      kept_.push_back(known != before.end() ? std::move(*known) : scale(rectangle, place));
    }
  }
  std::vector<Overlay> overlays;
  overlays.reserve(kept_.size());
  for (const Scaled& scaled : kept_) {
    overlays.push_back({scaled.pixels.data(), ptrdiff_t{4} * scaled.place.width, scaled.place});
  }
  return overlays;
}

}  // namespace lvds
