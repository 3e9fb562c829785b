// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/video_format.h"

#include <algorithm>

#include "panel/error.h"
#include "panel/owned.h"

namespace lvds {
namespace {

double peak_nits(const GstCaps* caps) {
  GstVideoContentLightLevel content{};
  if (gst_video_content_light_level_from_caps(&content, caps) != FALSE &&
      content.max_content_light_level > 0) {
    return content.max_content_light_level;
  }
  GstVideoMasteringDisplayInfo display{};
  if (gst_video_mastering_display_info_from_caps(&display, caps) != FALSE &&
      display.max_display_mastering_luminance > 0) {
    return display.max_display_mastering_luminance / 10000.0;
  }
  return ColourSpace{}.peak_nits;
}

ColourSpace colour_of(const GstCaps* caps, const GstVideoInfo& info) {
  // From the caps themselves: GstVideoInfo replaces a partly unknown colorimetry as a whole.
  GstVideoColorimetry stated{};
  if (const char* text = gst_structure_get_string(gst_caps_get_structure(caps, 0), "colorimetry")) {
    gst_video_colorimetry_from_string(&stated, text);
  }
  ColourSpace colour;
  colour.yuv = !GST_VIDEO_INFO_IS_RGB(&info);
  colour.full_range = stated.range == GST_VIDEO_COLOR_RANGE_UNKNOWN
                          ? !GST_VIDEO_INFO_IS_YUV(&info)
                          : stated.range == GST_VIDEO_COLOR_RANGE_0_255;
  if (colour.yuv &&
      gst_video_color_matrix_get_Kr_Kb(stated.matrix, &colour.kr, &colour.kb) == FALSE) {
    gst_video_color_matrix_get_Kr_Kb(
        info.height > 576 ? GST_VIDEO_COLOR_MATRIX_BT709 : GST_VIDEO_COLOR_MATRIX_BT601, &colour.kr,
        &colour.kb);
  }
  colour.bt2020_primaries = stated.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020;
  const GstVideoColorPrimariesInfo* known = gst_video_color_primaries_get_info(stated.primaries);
  if (known != nullptr && known->Wy > 0) {
    colour.colours = {{{known->Rx, known->Ry},
                       {known->Gx, known->Gy},
                       {known->Bx, known->By},
                       {known->Wx, known->Wy}}};
  }
  if (stated.transfer == GST_VIDEO_TRANSFER_SMPTE2084) colour.transfer = Transfer::Pq;
  if (stated.transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67) colour.transfer = Transfer::Hlg;
  colour.peak_nits = std::min(peak_nits(caps), 10000.0);
  colour.bits = std::clamp(static_cast<int>(GST_VIDEO_INFO_COMP_DEPTH(&info, 0)), 8, kWorkBits);
  return colour;
}

// GstVideoFormatInfo does not say where the fields of these are.
std::optional<SampleFormat> packed_ten_bits(GstVideoFormat format, int component) {
  if (component > 2) return {};
  if (format == GST_VIDEO_FORMAT_BGR10A2_LE) return SampleFormat{4, 20 - 10 * component, 10};
  if (format == GST_VIDEO_FORMAT_RGB10A2_LE) return SampleFormat{4, 10 * component, 10};
  return {};
}

}  // namespace

VideoFormat::VideoFormat(const GstCaps* caps) {
  if (gst_video_info_from_caps(&info, caps) == FALSE || info.width < 1 || info.height < 1 ||
      std::max(info.width, info.height) > kMaxVideoSide || info.finfo->unpack_func == nullptr) {
    throw Error(Error::Kind::Format,
                cat("Cannot show ", take_string(gst_caps_to_string(caps)),
                    ". The sink takes raw video of 1 to ", kMaxVideoSide, " pixels a side."));
  }
  int compressed = 0;
  if (gst_structure_get_int(gst_caps_get_structure(caps, 0), "arm-afbc", &compressed) &&
      compressed != 0) {
    throw Error(Error::Kind::Format,
                "The decoder's frames are compressed (arm-afbc=1), in a form that the caps do not "
                "describe. Set arm-afbc=false on mppvideodec.");
  }
  if (info.par_n <= 0 || info.par_d <= 0) info.par_n = info.par_d = 1;
  // GstVideoInfo forgets the site of caps that have no colorimetry.
  if (const char* site = gst_structure_get_string(gst_caps_get_structure(caps, 0), "chroma-site"))
    info.chroma_site = gst_video_chroma_site_from_string(site);
  colour = colour_of(caps, info);
}

double VideoFormat::fps() const {
  return info.fps_n > 0 && info.fps_d > 0 ? static_cast<double>(info.fps_n) / info.fps_d : 0;
}

std::optional<SampleFormat> sample_format(const GstVideoFormatInfo* format, int component) {
  if (const auto packed = packed_ten_bits(format->format, component)) return packed;
  constexpr unsigned kSpecial =
      GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_TILED | GST_VIDEO_FORMAT_FLAG_PALETTE;
  const int word = format->pixel_stride[component];
  const auto bits = static_cast<int>(format->depth[component]);
  if ((format->flags & kSpecial) != 0 || format->n_components < 3 ||
      (word != 1 && word != 2 && word != 4) || format->w_sub[component] > 1) {
    return {};
  }
  // GstVideoFormatInfo gives VYUY the offsets of UYVY.
  const bool swapped = format->format == GST_VIDEO_FORMAT_VYUY && component > 0;
  const auto offset = static_cast<int>(swapped ? 4 - 2 * component : format->poffset[component]);
  if (format->bits == 8 && bits == 8 && offset < word) return SampleFormat{word, 8 * offset, 8};
  // Deeper samples have two bytes each, in planar and semi-planar formats.
  if (bits <= 8 || format->n_planes < 2 || !GST_VIDEO_FORMAT_INFO_IS_LE(format)) return {};
  const int kept = std::min(bits, kWorkBits);
  const int start = offset == 0 ? 0 : 16;  // P010's offsets count samples, not bytes
  return SampleFormat{word, start + static_cast<int>(format->shift[component]) + bits - kept, kept};
}

}  // namespace lvds
