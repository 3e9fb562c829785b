#include "elements/sink_negotiation.h"

#include <cmath>

#include "compose/plane_plan.h"
#include "elements/display_pool.h"
#include "elements/drm_caps.h"
#include "elements/messages.h"
#include "ext/log.h"
#include "picture/input/dma_frame.h"

namespace lvds {
namespace {

constexpr gsize kCacheLineMask = 63;
// The frame on show is kept, to be drawn again, while the next is made.
constexpr guint kBuffersKept = 2;
constexpr double kFastest = 120;  // frames a second that a panel can show

GstCaps* raw_caps() {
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

uint32_t fourcc_of(GstVideoFormat format) {
  for (const auto& [known, code] : plane_fourccs()) {
    if (known == format) return code;
  }
  return 0;
}

GstCaps* direct_caps(const ext::CardCaps& card, const Rect& panel) {
  const std::vector<ext::PlaneFormat> taken = video_formats(card);
  std::vector<GstVideoFormat> linear;
  std::vector<ext::PlaneFormat> with_modifiers;
  for (const auto& [format, code] : plane_fourccs()) {
    if (holds(taken, ext::PlaneFormat{code})) linear.push_back(format);
    for (const ext::PlaneFormat& one : taken) {
      if (one.fourcc == code && !holds(with_modifiers, one)) with_modifiers.push_back(one);
    }
  }
  // Linear frames can be drawn too, so they come before tiled ones.
  std::ranges::stable_partition(with_modifiers,
                                [](const ext::PlaneFormat& one) { return one.modifier == 0; });
  const auto raw = [&](const char* memory) {
    return linear.empty() ? gst_caps_new_empty()
                          : gst_video_make_raw_caps_with_features(
                                linear.data(), static_cast<guint>(linear.size()),
                                gst_caps_features_from_string(memory));
  };
  GstCaps* any_size = drm_caps_of(with_modifiers).release();
  gst_caps_append(any_size, raw("memory:DMABuf"));
  GstCaps* caps = has_scaler(card).value_or(false) ? gst_caps_new_empty() : gst_caps_copy(any_size);
  gst_caps_set_simple(caps, "width", G_TYPE_INT, panel.width, "height", G_TYPE_INT, panel.height,
                      nullptr);
  gst_caps_append(caps, any_size);
  gst_caps_append(caps, raw("memory:SystemMemory"));
  return caps;
}

bool may_go_on_plane(const Offer& offer, const VideoFormat& format) {
  const GstVideoInfo& info = format.info;
  if (!offer.card || GST_VIDEO_INFO_IS_INTERLACED(&info)) return false;
  return holds(video_formats(*offer.card),
               ext::PlaneFormat{fourcc_of(GST_VIDEO_INFO_FORMAT(&info)), format.modifier});
}

// Software decoders give three planes and read them again, which is slow in the display's memory.
bool display_pool_saves_a_copy(const Offer& offer, const GstVideoInfo& info) {
  const Rect& window = offer.window;
  const bool fills_a_side = (info.width == window.width && info.height <= window.height) ||
                            (info.height == window.height && info.width <= window.width);
  return GST_VIDEO_INFO_N_PLANES(&info) < 3 && offer.card &&
         (fills_a_side || has_scaler(*offer.card).value_or(false));
}

}  // namespace

GstCaps* make_template_caps() {
  GstCaps* caps = raw_caps();
  gst_caps_append(caps, any_drm_caps().release());
  add_overlay_forms(caps);
  return caps;
}

GstCaps* offered_caps(const Offer& offer, GstCaps* filter) {
  static GstCaps* const readable = [] {
    GstCaps* all = raw_caps();
    gst_caps_append(all, drm_caps_of(linear_drm_formats()).release());
    GST_MINI_OBJECT_FLAG_SET(all, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
    return all;
  }();
  const MiniRef<GstCaps> direct(offer.card ? direct_caps(*offer.card, offer.panel)
                                           : gst_caps_new_empty());
  const MiniRef<GstCaps> drawn(gst_caps_copy(readable));
  add_overlay_forms(direct.get());
  add_overlay_forms(drawn.get());
  const MiniRef<GstCaps> any(gst_caps_new_any());
  if (filter == nullptr) filter = any.get();
  // A converter's filter starts with what it need not convert. The planes' order goes before that.
  GstCaps* caps = gst_caps_new_empty();
  gst_caps_append(caps, gst_caps_intersect_full(direct.get(), filter, GST_CAPS_INTERSECT_FIRST));
  gst_caps_append(caps, gst_caps_intersect_full(filter, drawn.get(), GST_CAPS_INTERSECT_FIRST));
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
  if (needs_pool != FALSE && !in_dmabuf) {
    pool.reset(direct && display_pool_saves_a_copy(offer, info) ? new_display_pool(offer.allocate)
                                                                : gst_video_buffer_pool_new());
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
