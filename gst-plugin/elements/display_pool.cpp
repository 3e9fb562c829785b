// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/display_pool.h"

#include <fcntl.h>
#include <gst/allocators/gstdmabuf.h>
#include <gst/video/video.h>

#include "elements/drm_caps.h"
#include "panel/error.h"

struct GstLvdsPool {
  GstVideoBufferPool parent;
  std::function<lvds::ext::Fd(size_t)>* allocate;
  GstAllocator* dmabufs;
};

struct GstLvdsPoolClass {
  GstVideoBufferPoolClass parent_class;
};

G_DEFINE_TYPE(GstLvdsPool, gst_lvds_pool, GST_TYPE_VIDEO_BUFFER_POOL)

namespace {

// The parent lays the frame out and adds its GstVideoMeta. Only its memory is exchanged.
GstFlowReturn alloc_buffer(GstBufferPool* pool, GstBuffer** buffer,
                           GstBufferPoolAcquireParams* params) {
  const GstFlowReturn flow =
      GST_BUFFER_POOL_CLASS(gst_lvds_pool_parent_class)->alloc_buffer(pool, buffer, params);
  if (flow != GST_FLOW_OK) return flow;
  const auto* self = reinterpret_cast<GstLvdsPool*>(pool);
  const gsize size = gst_buffer_get_size(*buffer);
  const lvds::ext::Fd memory = (*self->allocate)(size);
  if (const int fd = memory ? fcntl(memory.get(), F_DUPFD_CLOEXEC, 0) : -1; fd >= 0) {
    gst_buffer_replace_all_memory(
        *buffer, gst_dmabuf_allocator_alloc_with_flags(self->dmabufs, fd, size,
                                                       GST_FD_MEMORY_FLAG_KEEP_MAPPED));
  }
  return flow;
}

// The parent cannot lay out a frame by DMA_DRM caps, which need the meta too.
gboolean set_config(GstBufferPool* pool, GstStructure* config) {
  GstCaps* caps = nullptr;
  guint least = 0;
  guint most = 0;
  gst_buffer_pool_config_get_params(config, &caps, nullptr, &least, &most);
  if (caps != nullptr && gst_structure_has_field(gst_caps_get_structure(caps, 0), "drm-format")) {
    try {
      const lvds::VideoFormat format = lvds::video_format_of(caps);
      if (format.modifier != 0) return FALSE;
      const lvds::MiniRef<GstCaps> plain(gst_video_info_to_caps(&format.info));
      gst_buffer_pool_config_set_params(config, plain.get(), format.info.size, least, most);
      gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    } catch (const lvds::Error&) {
      return FALSE;
    }
  }
  return GST_BUFFER_POOL_CLASS(gst_lvds_pool_parent_class)->set_config(pool, config);
}

void finalize(GObject* object) {
  const auto* self = reinterpret_cast<GstLvdsPool*>(object);
  delete self->allocate;
  gst_object_unref(self->dmabufs);
  G_OBJECT_CLASS(gst_lvds_pool_parent_class)->finalize(object);
}

}  // namespace

static void gst_lvds_pool_init(GstLvdsPool* self) { self->dmabufs = gst_dmabuf_allocator_new(); }

static void gst_lvds_pool_class_init(GstLvdsPoolClass* klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GST_BUFFER_POOL_CLASS(klass)->alloc_buffer = alloc_buffer;
  GST_BUFFER_POOL_CLASS(klass)->set_config = set_config;
}

GstBufferPool* lvds::new_display_pool(std::function<ext::Fd(size_t)> allocate) {
  auto* pool = static_cast<GstLvdsPool*>(
      gst_object_ref_sink(g_object_new(gst_lvds_pool_get_type(), nullptr)));
  pool->allocate = new std::function(std::move(allocate));
  return GST_BUFFER_POOL_CAST(pool);
}
