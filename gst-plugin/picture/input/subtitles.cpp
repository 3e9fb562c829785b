// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/subtitles.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "picture/stages/overlay_scaler.h"

namespace lvds {
namespace {

// As they were drawn: text renderers draw at the size that the sink proposes. Premultiplied pixels
// can be scaled without the colour of transparent ones showing.
GstBuffer* pixels_of(GstVideoOverlayRectangle* rectangle) {
  return gst_video_overlay_rectangle_get_pixels_unscaled_argb(
      rectangle, GST_VIDEO_OVERLAY_FORMAT_FLAG_PREMULTIPLIED_ALPHA);
}

Rect place_of(GstVideoOverlayRectangle* rectangle, const Rect& video, const Rect& picture) {
  Rect part;
  gst_video_overlay_rectangle_get_render_rectangle(rectangle, &part.x, &part.y,
                                                   reinterpret_cast<guint*>(&part.width),
                                                   reinterpret_cast<guint*>(&part.height));
  const Rect place = project(part, video, picture);
  // The size is in whole pixels of the video. Text that fits it that closely stays sharp.
  const Rect pixel = project({0, 0, 1, 1}, video, picture);
  const GstVideoMeta* drawn = gst_buffer_get_video_meta(pixels_of(rectangle));
  const Rect sharp{place.x, place.y, static_cast<int>(drawn->width),
                   static_cast<int>(drawn->height)};
  const bool fits = std::abs(sharp.width - place.width) <= pixel.width &&
                    std::abs(sharp.height - place.height) <= pixel.height;
  return fits && !place.empty() ? sharp : place;
}

std::vector<uint32_t> scaled(GstBuffer* drawn, const Rect& place) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(drawn);
  GstVideoInfo from;
  GstVideoInfo to;
  gst_video_info_set_format(&from, GST_VIDEO_FORMAT_BGRA, meta->width, meta->height);
  gst_video_info_set_format(&to, GST_VIDEO_FORMAT_BGRA, place.width, place.height);
  std::vector<uint32_t> pixels(to.size / 4);
  const BufferRef wrapped(gst_buffer_new_wrapped_full(GstMemoryFlags{}, pixels.data(), to.size, 0,
                                                      to.size, nullptr, nullptr));
  const Owned<GstVideoConverter, gst_video_converter_free> converter(
      gst_video_converter_new(&from, &to,
                              gst_structure_new("options", GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
                                                GST_TYPE_VIDEO_RESAMPLER_METHOD,
                                                GST_VIDEO_RESAMPLER_METHOD_LINEAR, nullptr)));
  MappedFrame in(from, drawn, GST_MAP_READ);
  MappedFrame out(to, wrapped.get(), GST_MAP_WRITE);
  gst_video_converter_frame(converter.get(), in.get(), out.get());
  return pixels;
}

// GstVideoConverter cannot make a part of its output alone.
std::vector<uint32_t> scaled_part(GstBuffer* drawn, const Rect& place, const Rect& shown) {
  if (shown.width == place.width && shown.height == place.height) return scaled(drawn, place);
  const GstVideoMeta* meta = gst_buffer_get_video_meta(drawn);
  GstVideoInfo from;
  gst_video_info_set_format(&from, GST_VIDEO_FORMAT_BGRA, meta->width, meta->height);
  MappedFrame in(from, drawn, GST_MAP_READ);
  const Overlay whole{static_cast<const uint8_t*>(in.get()->data[0]),
                      in.get()->info.stride[0],
                      {0, 0, from.width, from.height}};
  return scale_overlay(whole, {0, 0, place.width, place.height}, shown);
}

Rect upright_size(const Rect& picture, const Orientation& turn) {
  return turn.transpose ? Rect{0, 0, picture.height, picture.width}
                        : Rect{0, 0, picture.width, picture.height};
}

std::vector<uint32_t> turned_pixels(std::vector<uint32_t> pixels, const Rect& size,
                                    const Orientation& turn) {
  if (turn == Orientation{}) return pixels;
  const Rect whole = upright_size(size, turn);
  std::vector<uint32_t> result(pixels.size());
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const Rect to = turned({x, y, 1, 1}, turn, whole);
      result[to.y * whole.width + to.x] = pixels[y * size.width + x];
    }
  }
  return result;
}

}  // namespace

void Subtitles::add(GstVideoOverlayComposition* composition, const Rect& space, const Rect& picture,
                    const Orientation& turn, const Rect& panel, std::vector<Overlay>& overlays) {
  for (guint i = 0; i < gst_video_overlay_composition_n_rectangles(composition); ++i) {
    GstVideoOverlayRectangle* rectangle =
        gst_video_overlay_composition_get_rectangle(composition, i);
    const Rect size = place_of(rectangle, space, upright_size(picture, turn));
    const Rect whole = turned(size, turn, picture);
    const Rect place = intersect(whole, panel);
    if (place.empty()) continue;
    const Shape shape{gst_video_overlay_rectangle_get_seqnum(rectangle), size, turn,
                      source_part(place, {0, 0, size.width, size.height}, turn, whole)};
    const auto known = std::find_if(before_.begin(), before_.end(), [&](const Prepared& old) {
      return old.shape == shape && !old.pixels.empty();
    });
    kept_.push_back({shape, known != before_.end() ? std::move(known->pixels)
                                                   : turned_pixels(scaled_part(pixels_of(rectangle),
                                                                               size, shape.shown),
                                                                   shape.shown, turn)});
    overlays.push_back({reinterpret_cast<const uint8_t*>(kept_.back().pixels.data()),
                        ptrdiff_t{4} * place.width, place});
  }
}

std::vector<Overlay> Subtitles::place(const VideoFrame& frame, const OverlayLayout& layout,
                                      const Rect& panel) {
  before_ = std::exchange(kept_, {});
  std::vector<Overlay> overlays;
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta_filtered(
             frame.buffer(), &state, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE)) {
    add(reinterpret_cast<GstVideoOverlayCompositionMeta*>(meta)->overlay,
        {0, 0, frame.format().info.width, frame.format().info.height}, layout.text_area,
        layout.text_turn, panel, overlays);
  }
  for (const Composition& own : layout.own) {
    if (own)
      add(own.get(), upright_size(panel, layout.mounting), panel, layout.mounting, panel, overlays);
  }
  before_.clear();
  return overlays;
}

}  // namespace lvds
