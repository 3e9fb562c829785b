// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/guests/soc-boards/decoder.h"

#include <fcntl.h>
#include <gst/allocators/gstdmabuf.h>
#include <gst/base/gstpushsrc.h>
#include <gst/video/video.h>
#include <libdrm/drm.h>
#include <sys/ioctl.h>

#include <cstring>
#include <map>
#include <mutex>
#include <sstream>
#include <string>
#include <vector>

#include "picture/input/gst_refs.h"

namespace {

using lvds::MiniRef;

struct State {
  GstVideoInfo info{};
  bool drm_caps = false;
  std::vector<lvds::BufferRef> frames;
  uint64_t sent = 0;
  GstClockTime time = 0;

  std::mutex mutex;  // guards the members below
  std::map<std::string, std::string> properties;
  MiniRef<GstVideoOverlayComposition> text;
};

struct DmaSrc {
  GstPushSrc parent;
  State* state;
};
struct DmaSrcClass {
  GstPushSrcClass parent;
};
G_DEFINE_TYPE(DmaSrc, dma_src, GST_TYPE_PUSH_SRC)

State& state_of(gpointer self) { return *static_cast<DmaSrc*>(self)->state; }

GstMemory* wrap(int fd, gsize size, GstFdMemoryFlags flags) {
  const lvds::ObjectRef<GstAllocator> dmabufs(gst_dmabuf_allocator_new());
  return gst_dmabuf_allocator_alloc_with_flags(dmabufs.get(), fd, size, flags);
}

GstMemory* new_dmabuf(gsize size) {
  // It is opened after the sink has, so not as the DRM master.
  static const int card = open("/dev/dri/card0", O_RDWR | O_CLOEXEC);
  drm_mode_create_dumb dumb{
      .height = static_cast<uint32_t>(size / 4096 + 1), .width = 1024, .bpp = 32};
  if (ioctl(card, DRM_IOCTL_MODE_CREATE_DUMB, &dumb) != 0) g_error("no memory for a frame");
  drm_prime_handle prime{.handle = dumb.handle, .flags = DRM_CLOEXEC | DRM_RDWR};
  drm_gem_close handle{dumb.handle};
  ioctl(card, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime);
  ioctl(card, DRM_IOCTL_GEM_CLOSE, &handle);
  return wrap(prime.fd, size, GST_FD_MEMORY_FLAG_KEEP_MAPPED);
}

// Each frame has other stripes, and each field too, so that a deinterlacer sees motion everywhere.
GstBuffer* new_frame(const GstVideoInfo& info, const std::string& memory, size_t index) {
  GstBuffer* buffer = gst_buffer_new();
  const gsize first = memory == "split" ? info.offset[1] : info.size;
  gst_buffer_append_memory(buffer, memory == "system" ? gst_allocator_alloc(nullptr, first, nullptr)
                                                      : new_dmabuf(first));
  if (first < info.size) gst_buffer_append_memory(buffer, new_dmabuf(info.size - first));
  for (int y = 0; y < info.height; ++y)
    gst_buffer_memset(buffer, gsize{1} * y * info.stride[0],
                      16 + (y * 3 + (2 * index + y % 2) * 41) % 200, info.stride[0]);
  return buffer;
}

// Rows of a multiple of 64 bytes, a multiple of 16 rows, and two more frames than the sink keeps.
gboolean decide_allocation(GstBaseSrc* base, GstQuery* query) {
  State& self = state_of(base);
  GstCaps* asked = nullptr;
  guint kept = 0;
  gst_query_parse_allocation(query, &asked, nullptr);
  const MiniRef<GstCaps> caps(gst_caps_copy(asked));
  // Tiled frames are laid out as linear ones.
  self.drm_caps = gst_structure_has_field(gst_caps_get_structure(asked, 0), "drm-format") != FALSE;
  if (self.drm_caps) gst_caps_set_simple(caps.get(), "format", G_TYPE_STRING, "NV12", nullptr);
  gst_video_info_from_caps(&self.info, caps.get());
  GstVideoAlignment padding{.padding_bottom = -self.info.height & 15U,
                            .stride_align = {63, 63, 63, 63}};
  gst_video_info_align(&self.info, &padding);
  if (gst_query_get_n_allocation_pools(query) > 0)
    gst_query_parse_nth_allocation_pool(query, 0, nullptr, nullptr, &kept, nullptr);
  while (gst_query_get_n_allocation_pools(query) > 0)
    gst_query_remove_nth_allocation_pool(query, 0);
  const std::lock_guard lock(self.mutex);
  self.frames.clear();
  while (self.frames.size() < std::max(kept, 2U) + 2)
    self.frames.emplace_back(new_frame(self.info, self.properties["memory"], self.frames.size()));
  return TRUE;
}

GstVideoRectangle box_of(const std::string& text) {
  GstVideoRectangle box{};
  char between = 0;
  std::istringstream words(text);
  words >> box.w >> between >> box.h >> between >> box.x >> between >> box.y;
  return words ? box : GstVideoRectangle{};
}

GstFlowReturn create(GstPushSrc* base, GstBuffer** made) {
  State& self = state_of(base);
  const auto next = [&] { return self.frames[self.sent++ % self.frames.size()].get(); };
  // As from a pool, any frame that is free.
  GstBuffer* frame = next();
  for (size_t tried = 1; gst_buffer_is_writable(frame) == FALSE; ++tried, frame = next()) {
    if (GST_PAD_IS_FLUSHING(GST_BASE_SRC_PAD(base))) return GST_FLOW_FLUSHING;
    if (tried % self.frames.size() == 0) g_usleep(2000);
  }
  const std::lock_guard lock(self.mutex);
  GstBuffer* buffer = *made = gst_buffer_copy(frame);
  gst_buffer_add_parent_buffer_meta(buffer, frame);
  GstVideoInfo& info = self.info;
  if (self.properties["memory"] == "rewrap") {
    const int fd = gst_dmabuf_memory_get_fd(gst_buffer_peek_memory(frame, 0));
    gst_buffer_replace_all_memory(buffer, wrap(dup(fd), info.size, GST_FD_MEMORY_FLAG_NONE));
  }
  gst_buffer_add_video_meta_full(buffer, GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format, info.width,
                                 info.height, info.finfo->n_planes, info.offset, info.stride)
      ->format = self.drm_caps ? gst_video_format_from_string("DMA_DRM") : info.finfo->format;
  buffer->pts = self.time;
  self.time += buffer->duration = gst_util_uint64_scale(GST_SECOND, info.fps_d, info.fps_n);
  if (GST_VIDEO_INFO_IS_INTERLACED(&info)) GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF);
  if (self.text) gst_buffer_add_video_overlay_composition_meta(buffer, self.text.get());
  if (const GstVideoRectangle box = box_of(self.properties["crop"]); box.w > 0) {
    GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(buffer);
    std::tie(crop->x, crop->y, crop->width, crop->height) = std::tuple{box.x, box.y, box.w, box.h};
  }
  return GST_FLOW_OK;
}

void set_property(GObject* object, guint /*id*/, const GValue* value, GParamSpec* spec) {
  State& self = state_of(object);
  const std::lock_guard lock(self.mutex);
  self.properties[spec->name] = g_value_get_string(value);
  if (std::strcmp(spec->name, "text") != 0) return;
  self.text.reset();
  const GstVideoRectangle box = box_of(self.properties["text"]);
  if (box.w == 0) return;
  const lvds::BufferRef pixels(gst_buffer_new_allocate(nullptr, 4 * box.w * box.h, nullptr));
  gst_buffer_memset(pixels.get(), 0, 0xC0, 4 * box.w * box.h);
  gst_buffer_add_video_meta(pixels.get(), GST_VIDEO_FRAME_FLAG_NONE,
                            GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, box.w, box.h);
  const MiniRef<GstVideoOverlayRectangle> one(gst_video_overlay_rectangle_new_raw(
      pixels.get(), box.x, box.y, box.w, box.h, GST_VIDEO_OVERLAY_FORMAT_FLAG_PREMULTIPLIED_ALPHA));
  self.text.reset(gst_video_overlay_composition_new(one.get()));
}

void dma_src_init(DmaSrc* self) {
  self->state = new State;
  gst_base_src_set_format(GST_BASE_SRC(self), GST_FORMAT_TIME);
}

void dma_src_class_init(DmaSrcClass* type) {
  static GstStaticPadTemplate pad = GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS,
                                                            GST_STATIC_CAPS("video/x-raw(ANY)"));
  gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(type), &pad);
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(type), "dmasrc", "Source/Video",
                                        "Stands for a decoder", "The gst-lvds authors");
  G_OBJECT_CLASS(type)->set_property = set_property;
  guint id = 0;
  for (const char* name : {"memory", "text", "crop"})
    g_object_class_install_property(G_OBJECT_CLASS(type), ++id,
                                    g_param_spec_string(name, name, name, "", G_PARAM_WRITABLE));
  GST_BASE_SRC_CLASS(type)->decide_allocation = decide_allocation;
  GST_PUSH_SRC_CLASS(type)->create = create;
}

}  // namespace

void lvds::test::register_decoder() {
  gst_element_register(nullptr, "dmasrc", GST_RANK_NONE, dma_src_get_type());
}
