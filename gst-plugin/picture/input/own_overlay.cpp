// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/own_overlay.h"

#include <png.h>

#include <filesystem>

#include "panel/error.h"
#include "picture/input/gst_refs.h"

namespace lvds {
namespace {

// Twice the side of any panel.
constexpr unsigned kMostSide = 8192;

using Rectangle = MiniRef<GstVideoOverlayRectangle>;

}  // namespace

Composition shared_composition(GstVideoOverlayComposition* composition) {
  if (composition == nullptr) return nullptr;
  return {gst_video_overlay_composition_ref(composition), unref_mini_object};
}

Composition copy_of(GstVideoOverlayComposition* composition) {
  constexpr auto kForm = GST_VIDEO_OVERLAY_FORMAT_FLAG_PREMULTIPLIED_ALPHA;
  if (composition == nullptr) return nullptr;
  Composition copy(gst_video_overlay_composition_new(nullptr), unref_mini_object);
  for (guint i = 0; i < gst_video_overlay_composition_n_rectangles(composition); ++i) {
    GstVideoOverlayRectangle* theirs = gst_video_overlay_composition_get_rectangle(composition, i);
    gint x = 0;
    gint y = 0;
    guint width = 0;
    guint height = 0;
    gst_video_overlay_rectangle_get_render_rectangle(theirs, &x, &y, &width, &height);
    const BufferRef pixels(
        gst_buffer_copy_deep(gst_video_overlay_rectangle_get_pixels_unscaled_argb(theirs, kForm)));
    const Rectangle own(
        gst_video_overlay_rectangle_new_raw(pixels.get(), x, y, width, height, kForm));
    gst_video_overlay_composition_add_rectangle(copy.get(), own.get());
  }
  return copy;
}

Composition load_overlay(const std::string& path) {
  if (path.empty()) return nullptr;
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
    throw Error(Error::Kind::NotFound,
                cat("There is no file ", path, ". Set overlay-file to a PNG."));
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  const Owned<png_image, png_image_free> owner(&png);
  const auto unreadable = [&] {
    return settings_error("Cannot read ", path, ": ", png.message,
                          ". Set overlay-file to a whole PNG.");
  };
  if (png_image_begin_read_from_file(&png, path.c_str()) == 0) throw unreadable();
  if (png.width > kMostSide || png.height > kMostSide) {
    throw settings_error(path, " has ", png.width, "x", png.height,
                         " pixels, and overlay-file takes up to ", kMostSide,
                         " a side. It is not scaled, so make it at the panel's size.");
  }
  png.format = PNG_FORMAT_BGRA;
  png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  const gsize size = gsize{4} * png.width * png.height;
  gpointer bytes = g_malloc(size);
  const BufferRef pixels(gst_buffer_new_wrapped(bytes, size));
  if (png_image_finish_read(&png, nullptr, bytes, 0, nullptr) == 0) throw unreadable();
  gst_buffer_add_video_meta(pixels.get(), GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_BGRA,
                            png.width, png.height);
  const Rectangle whole(gst_video_overlay_rectangle_new_raw(
      pixels.get(), 0, 0, png.width, png.height, GST_VIDEO_OVERLAY_FORMAT_FLAG_NONE));
  const MiniRef<GstVideoOverlayComposition> straight(
      gst_video_overlay_composition_new(whole.get()));
  return copy_of(straight.get());
}

}  // namespace lvds
