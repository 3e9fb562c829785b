// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/sink_negotiation.h"

#include <cmath>
#include <set>

#include "elements/display_pool.h"
#include "elements/drm_caps.h"
#include "elements/messages.h"
#include "ext/log.h"
#include "picture/input/dma_frame.h"
#include "planes/plane_plan.h"

namespace lvds {
namespace {

constexpr gsize kCacheLineMask = 63;
// The frame on show is kept, to be drawn again, while the next is made.
constexpr guint kBuffersKept = 2;
constexpr double kFastest = 120;  // frames a second that a panel can show

// A filter with no more formats than this is a decoder's own list, and not a converter's.
constexpr size_t kShortList = 12;
constexpr int kMostElements = 64;

std::vector<GstVideoFormat> readable_formats() {
  // The fastest first, for sources that can make any.
  std::vector<GstVideoFormat> formats{GST_VIDEO_FORMAT_I420,      GST_VIDEO_FORMAT_NV12,
                                      GST_VIDEO_FORMAT_BGRx,      GST_VIDEO_FORMAT_P010_10LE,
                                      GST_VIDEO_FORMAT_I420_10LE, GST_VIDEO_FORMAT_BGR10A2_LE};
  guint count = 0;
  const GstVideoFormat* all = gst_video_formats_raw(&count);
  for (guint i = 0; i < count; ++i) {
    if (!holds(formats, all[i]) && gst_video_format_get_info(all[i])->unpack_func != nullptr)
      formats.push_back(all[i]);
  }
  return formats;
}

GstCaps* raw_caps(const std::vector<GstVideoFormat>& formats) {
  GstCaps* caps = gst_caps_new_empty();
  for (const char* features :
       {"memory:SystemMemory", "memory:SystemMemory, meta:GstVideoOverlayComposition",
        "memory:DMABuf"}) {
    gst_caps_append(caps, gst_video_make_raw_caps_with_features(
                              formats.data(), static_cast<guint>(formats.size()),
                              gst_caps_features_from_string(features)));
  }
  for (const char* features : {"format:Interlaced", "memory:SystemMemory, format:Interlaced",
                               "memory:DMABuf, format:Interlaced"}) {
    GstCaps* fields =
        gst_video_make_raw_caps_with_features(formats.data(), static_cast<guint>(formats.size()),
                                              gst_caps_features_from_string(features));
    gst_caps_set_simple(fields, "interlace-mode", G_TYPE_STRING, "alternate", nullptr);
    gst_caps_append(caps, fields);
  }
  return caps;
}

// A text renderer hands its subtitles over with a dmabuf too.
void add_overlay_forms(GstCaps* caps) {
  for (guint i = 0, count = gst_caps_get_size(caps); i < count; ++i) {
    GstCapsFeatures* features = gst_caps_get_features(caps, i);
    if (gst_caps_features_contains(features, "memory:DMABuf") == FALSE) continue;
    features = gst_caps_features_copy(features);
    gst_caps_features_add(features, GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION);
    gst_caps_append_structure_full(caps, gst_structure_copy(gst_caps_get_structure(caps, i)),
                                   features);
  }
}

// Each value that the field has in these caps. Nothing if one of their structures leaves it open.
std::optional<std::set<std::string>> values_of(const GstCaps* caps, const char* field) {
  std::set<std::string> names;
  bool open = gst_caps_is_any(caps) != FALSE;
  for (guint i = 0; i < gst_caps_get_size(caps); ++i) {
    const GValue* value = gst_structure_get_value(gst_caps_get_structure(caps, i), field);
    open = open || value == nullptr;
    const bool is_list = value != nullptr && GST_VALUE_HOLDS_LIST(value);
    for (guint n = 0; value != nullptr && n < (is_list ? gst_value_list_get_size(value) : 1); ++n) {
      const GValue* one = is_list ? gst_value_list_get_value(value, n) : value;
      if (G_VALUE_HOLDS_STRING(one)) names.insert(g_value_get_string(one));
    }
  }
  return open && names.empty() ? std::nullopt : std::optional(names);
}

// In dmabufs first. Linear frames can be drawn too, so they come before tiled ones.
GstCaps* caps_of(const std::vector<ext::PlaneFormat>& taken, bool yuv_only, bool system_memory) {
  std::vector<GstVideoFormat> linear;
  std::vector<ext::PlaneFormat> with_modifiers;
  for (const auto& [format, code] : plane_fourccs()) {
    if (yuv_only && !GST_VIDEO_FORMAT_INFO_IS_YUV(gst_video_format_get_info(format))) continue;
    if (holds(taken, ext::PlaneFormat{code})) linear.push_back(format);
    for (const ext::PlaneFormat& one : taken) {
      if (one.fourcc == code && !holds(with_modifiers, one)) with_modifiers.push_back(one);
    }
  }
  std::ranges::stable_partition(with_modifiers,
                                [](const ext::PlaneFormat& one) { return one.modifier == 0; });
  GstCaps* caps = drm_caps_of(with_modifiers).release();
  if (linear.empty()) return caps;
  gst_caps_append(
      caps, gst_video_make_raw_caps_with_features(linear.data(), static_cast<guint>(linear.size()),
                                                  gst_caps_features_from_string("memory:DMABuf")));
  return system_memory ? gst_caps_merge(caps, raw_caps(linear)) : caps;
}

// What the planes take, with the size and the matrix that they need first.
GstCaps* direct_caps(const Offer& offer, const GstCaps* filter) {
  const ext::CardCaps& card = *offer.card;
  std::vector<ext::PlaneFormat> taken = video_formats(card);
  for (const std::string& name :
       values_of(filter, "drm-format").value_or(std::set<std::string>{})) {
    const ext::PlaneFormat named = drm_format_named(name);
    if (holds(taken, named.listed()) && !holds(taken, named)) taken.push_back(named);
  }
  const std::string_view matrix = fixed_encoding(card);
  const auto by_matrix = [&](bool system_memory) {
    GstCaps* caps = matrix.empty() ? gst_caps_new_empty() : caps_of(taken, true, system_memory);
    gst_caps_set_simple(caps, "colorimetry", G_TYPE_STRING,
                        matrix == ext::kBt601 ? "bt601" : "bt709", nullptr);
    gst_caps_append(caps, caps_of(taken, false, system_memory));
    return caps;
  };
  const std::optional<bool> has_scaler = ext::facts_of(card).has_scaler;
  if (has_scaler == true || offer.window.empty()) return by_matrix(true);

  // A converter that is given a size keeps the picture's shape by its choice of pixel aspect ratio,
  // so that is left free, and comes out square at the size that fits. With a card that may have a
  // scaler, only a converter that makes dmabufs is asked, so that videoscale stays idle.
  GstCaps* caps = by_matrix(has_scaler.has_value());
  const Rect size =
      offer.shape ? (offer.covers ? cover : fit)(*offer.shape, offer.window) : offer.window;
  gst_caps_set_simple(caps, "width", G_TYPE_INT, size.width, "height", G_TYPE_INT, size.height,
                      nullptr);
  gst_caps_append(caps, by_matrix(true));
  return caps;
}

bool may_go_on_plane(const Offer& offer, const VideoFormat& format) {
  const GstVideoInfo& info = format.info;
  if (!offer.card || (GST_VIDEO_INFO_IS_INTERLACED(&info) && !format.is_hd())) return false;
  return holds(video_formats(*offer.card),
               ext::PlaneFormat{fourcc_of(GST_VIDEO_INFO_FORMAT(&info)), format.modifier}.listed());
}

// Software decoders give three planes and read them again, which is slow in the display's memory.
bool display_pool_saves_a_copy(const Offer& offer, const GstVideoInfo& info) {
  const Rect& window = offer.window;
  const bool fills_a_side = (info.width == window.width && info.height <= window.height) ||
                            (info.height == window.height && info.width <= window.width);
  return GST_VIDEO_INFO_N_PLANES(&info) < 3 && offer.allocate && offer.card &&
         (fills_a_side || ext::facts_of(*offer.card).has_scaler == true);
}

}  // namespace

std::optional<double> source_aspect(GstPad* pad) {
  std::optional<double> aspect;
  ObjectRef<GstPad> source(gst_pad_get_peer(pad));
  for (int i = 0; source && i < kMostElements; ++i) {
    if (const MiniRef<GstCaps> caps{gst_pad_get_current_caps(source.get())}) {
      GstVideoInfo info;
      if (gst_structure_has_name(gst_caps_get_structure(caps.get(), 0), "video/x-raw") == FALSE)
        break;
      if (gst_video_info_from_caps(&info, caps.get()) != FALSE && info.height > 0 && info.par_n > 0)
        aspect = 1.0 * info.width * info.par_n / info.par_d / info.height;
    }
    const ObjectRef<GstPad> input(gst_pad_get_single_internal_link(source.get()));
    source.reset(input ? gst_pad_get_peer(input.get()) : nullptr);
  }
  return aspect;
}

GstCaps* make_template_caps() {
  GstCaps* caps = raw_caps(readable_formats());
  gst_caps_append(caps, any_drm_caps().release());
  add_overlay_forms(caps);
  return caps;
}

GstCaps* offered_caps(const Offer& offer, GstCaps* filter) {
  const MiniRef<GstCaps> any(gst_caps_new_any());
  if (filter == nullptr) filter = any.get();
  GstCaps* caps = gst_caps_new_empty();
  if (offer.card) {
    const MiniRef<GstCaps> direct(direct_caps(offer, filter));
    add_overlay_forms(direct.get());
    // A converter's filter starts with what it need not convert. The planes' order goes before
    // that.
    gst_caps_append(caps, gst_caps_intersect_full(direct.get(), filter, GST_CAPS_INTERSECT_FIRST));
  }
  // A V4L2 decoder keeps its default format wherever that is accepted, whatever the order.
  const auto formats = values_of(filter, "format");
  if (gst_caps_is_empty(caps) != FALSE || !formats || formats->size() > kShortList) {
    const MiniRef<GstCaps> drawn(raw_caps(readable_formats()));
    gst_caps_append(
        drawn.get(),
        (offer.device_known ? drm_caps_of(linear_drm_formats()) : any_drm_caps()).release());
    add_overlay_forms(drawn.get());
    // A source that can make any format takes the first, so there the sink's order goes first.
    const bool makes_any = formats && formats->size() > kShortList;
    if (!makes_any)
      gst_caps_append(caps, gst_caps_intersect_full(filter, drawn.get(), GST_CAPS_INTERSECT_FIRST));
    for (guint i = 0; makes_any && i < gst_caps_get_size(filter); ++i) {
      const MiniRef<GstCaps> one(gst_caps_copy_nth(filter, i));
      gst_caps_append(caps,
                      gst_caps_intersect_full(drawn.get(), one.get(), GST_CAPS_INTERSECT_FIRST));
    }
  }
  LVDS_LOG(Negotiation, Trace, "offering ", take_string(gst_caps_to_string(caps)));
  return caps;
}

bool propose_allocation(GstQuery* query, const Offer& offer) {
  const Rect& window = offer.window;
  GstCaps* caps = nullptr;
  gboolean needs_pool = FALSE;
  gst_query_parse_allocation(query, &caps, &needs_pool);
  if (caps == nullptr) return false;
  const VideoFormat format = video_format_of(caps);
  const GstVideoInfo& info = format.info;
  const auto size = static_cast<guint>(info.size);

  GstAllocationParams aligned;
  gst_allocation_params_init(&aligned);
  aligned.align = kCacheLineMask;
  gst_query_add_allocation_param(query, nullptr, &aligned);

  const bool in_dmabuf =
      gst_caps_features_contains(gst_caps_get_features(caps, 0), "memory:DMABuf") != FALSE;
  const bool direct = may_go_on_plane(offer, format);
  // A plane holds each frame from its lead until the flip after its last refresh.
  const double waiting = direct ? std::ceil(static_cast<double>(offer.lead) / GST_SECOND *
                                            std::min(format.fps(), kFastest))
                                : 0;
  const guint kept = kBuffersKept + static_cast<guint>(waiting);
  ObjectRef<GstBufferPool> pool;
  // A GPU's own dmabufs are in scattered pages, which a display with no IOMMU cannot show. A
  // decoder's have a layout of its own.
  const bool may_fill = !in_dmabuf || (GST_VIDEO_INFO_IS_RGB(&info) && format.modifier == 0);
  if (needs_pool != FALSE && direct && may_fill && display_pool_saves_a_copy(offer, info)) {
    pool.reset(new_display_pool(offer.allocate));
  } else if (needs_pool != FALSE && !in_dmabuf) {
    pool.reset(gst_video_buffer_pool_new());
  }
  if (pool) {
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps, size, kept, 0);
    gst_buffer_pool_config_set_allocator(config, nullptr, &aligned);
    if (gst_buffer_pool_set_config(pool.get(), config) == FALSE) return false;
  }
  gst_query_add_allocation_pool(query, pool.get(), size, kept, 0);
  LVDS_LOG(Negotiation, Info, "asking for ", kept, " buffers, ",
           pool ? cat("from a ", G_OBJECT_TYPE_NAME(pool.get())) : "with no pool",
           direct ? "; a plane takes the format" : "");

  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  gst_query_add_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE, nullptr);
  const StructureRef drawn_for(gst_structure_new("GstVideoOverlayCompositionMeta", "width",
                                                 G_TYPE_UINT, window.width, "height", G_TYPE_UINT,
                                                 window.height, nullptr));
  gst_query_add_allocation_meta(query, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE,
                                window.empty() ? nullptr : drawn_for.get());
  return true;
}

}  // namespace lvds
