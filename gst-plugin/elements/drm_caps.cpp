// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/drm_caps.h"

#include "panel/error.h"
#include "picture/input/dma_frame.h"

namespace lvds {

#if GST_CHECK_VERSION(1, 24, 0)

MiniRef<GstCaps> any_drm_caps() {
  return MiniRef<GstCaps>(gst_caps_from_string(GST_VIDEO_DMA_DRM_CAPS_MAKE));
}

MiniRef<GstCaps> drm_caps_of(const std::vector<ext::PlaneFormat>& formats) {
  if (formats.empty()) return MiniRef<GstCaps>(gst_caps_new_empty());
  GValue list = G_VALUE_INIT;
  g_value_init(&list, GST_TYPE_LIST);
  for (const ext::PlaneFormat& format : formats) {
    GValue name = G_VALUE_INIT;
    g_value_init(&name, G_TYPE_STRING);
    g_value_take_string(&name, gst_video_dma_drm_fourcc_to_string(format.fourcc, format.modifier));
    gst_value_list_append_and_take_value(&list, &name);
  }
  MiniRef<GstCaps> caps = any_drm_caps();
  gst_structure_take_value(gst_caps_get_structure(caps.get(), 0), "drm-format", &list);
  return caps;
}

std::vector<ext::PlaneFormat> linear_drm_formats() {
  std::vector<ext::PlaneFormat> formats;
  guint count = 0;
  const GstVideoFormat* all = gst_video_formats_raw(&count);
  for (guint i = 0; i < count; ++i) {
    const guint32 code = gst_video_dma_drm_fourcc_from_format(all[i]);
    if (code != 0 && gst_video_dma_drm_fourcc_to_format(code) == all[i]) formats.push_back({code});
  }
  return formats;
}

ext::PlaneFormat drm_format_named(const std::string& name) {
  guint64 modifier = 0;
  const guint32 code = gst_video_dma_drm_fourcc_from_string(name.c_str(), &modifier);
  return {code, modifier};
}

VideoFormat video_format_of(const GstCaps* caps) {
  if (gst_video_is_dma_drm_caps(caps) == FALSE) return VideoFormat(caps);
  const char* name = gst_structure_get_string(gst_caps_get_structure(caps, 0), "drm-format");
  guint64 modifier = 0;
  const guint32 code = name != nullptr ? gst_video_dma_drm_fourcc_from_string(name, &modifier) : 0;
  // GStreamer's own table lacks some formats that planes take.
  const auto ours =
      std::ranges::find(plane_fourccs(), code, [](const auto& entry) { return entry.second; });
  const GstVideoFormat known =
      ours != plane_fourccs().end() ? ours->first : gst_video_dma_drm_fourcc_to_format(code);
  if (known == GST_VIDEO_FORMAT_UNKNOWN) {
    throw Error(Error::Kind::Format, cat("Cannot show ", take_string(gst_caps_to_string(caps)),
                                         ". Give a drm-format that the sink's caps list."));
  }
  const MiniRef<GstCaps> plain(gst_caps_copy(caps));
  gst_caps_set_simple(plain.get(), "format", G_TYPE_STRING, gst_video_format_to_string(known),
                      nullptr);
  VideoFormat format(plain.get());
  format.modifier = modifier;
  return format;
}

#else

MiniRef<GstCaps> any_drm_caps() { return MiniRef<GstCaps>(gst_caps_new_empty()); }
MiniRef<GstCaps> drm_caps_of(const std::vector<ext::PlaneFormat>& /*formats*/) {
  return any_drm_caps();
}
std::vector<ext::PlaneFormat> linear_drm_formats() { return {}; }
ext::PlaneFormat drm_format_named(const std::string& /*name*/) { return {}; }
VideoFormat video_format_of(const GstCaps* caps) { return VideoFormat(caps); }

#endif

}  // namespace lvds
