#include "elements/sink_negotiation.h"

#include "elements/messages.h"
#include "picture/input/video_format.h"

namespace lvds {
namespace {

constexpr gsize kCacheLineMask = 63;
// The frame on show is kept, to be drawn again, while the next is made.
constexpr guint kBuffersKept = 2;
// A frame shown this little after its time is still in the refresh that it belongs to.
constexpr GstClockTimeDiff kOnTime = 4 * GST_MSECOND;

}  // namespace

GstCaps* make_sink_caps() {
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
  return caps;
}

bool propose_allocation(GstQuery* query, const Rect& window) {
  GstCaps* caps = nullptr;
  gboolean needs_pool = FALSE;
  gst_query_parse_allocation(query, &caps, &needs_pool);
  GstVideoInfo info;
  if (caps == nullptr || gst_video_info_from_caps(&info, caps) == FALSE) return false;
  const auto size = static_cast<guint>(info.size);

  GstAllocationParams aligned;
  gst_allocation_params_init(&aligned);
  aligned.align = kCacheLineMask;
  gst_query_add_allocation_param(query, nullptr, &aligned);

  const bool in_dmabuf =
      gst_caps_features_contains(gst_caps_get_features(caps, 0), "memory:DMABuf") != FALSE;
  const ObjectRef<GstBufferPool> pool(
      needs_pool != FALSE && !in_dmabuf ? gst_video_buffer_pool_new() : nullptr);
  if (pool) {
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps, size, kBuffersKept, 0);
    gst_buffer_pool_config_set_allocator(config, nullptr, &aligned);
    if (gst_buffer_pool_set_config(pool.get(), config) == FALSE) return false;
  }
  gst_query_add_allocation_pool(query, pool.get(), size, kBuffersKept, 0);

  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  gst_query_add_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE, nullptr);
  const StructureRef drawn_for(gst_structure_new("GstVideoOverlayCompositionMeta", "width",
                                                 G_TYPE_UINT, window.width, "height", G_TYPE_UINT,
                                                 window.height, nullptr));
  gst_query_add_allocation_meta(query, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE,
                                window.empty() ? nullptr : drawn_for.get());
  return true;
}

GstEvent* qos_without_lead(GstEvent* event, GstClockTime lead) {
  GstQOSType type = GST_QOS_TYPE_OVERFLOW;
  gdouble proportion = 1;
  GstClockTimeDiff late = 0;
  GstClockTime timestamp = 0;
  gst_event_parse_qos(event, &type, &proportion, &late, &timestamp);
  if (type == GST_QOS_TYPE_THROTTLE) return gst_event_ref(event);
  late = std::max(late - static_cast<GstClockTimeDiff>(lead) - kOnTime,
                  -static_cast<GstClockTimeDiff>(timestamp));
  return gst_event_new_qos(late > 0 ? GST_QOS_TYPE_UNDERFLOW : GST_QOS_TYPE_OVERFLOW, proportion,
                           late, timestamp);
}

}  // namespace lvds
