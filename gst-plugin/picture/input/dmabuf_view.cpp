// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/input/dmabuf_view.h"

#include <gst/allocators/gstdmabuf.h>
#include <linux/dma-buf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include <algorithm>

namespace lvds {
namespace {

struct KeptMapping {
  void* bytes;
  size_t size;
};

// Null if it cannot be mapped.
uint8_t* kept_mapping(GstMemory* memory) {
  static const GQuark key = g_quark_from_static_string("lvds-kept-mapping");
  GstMiniObject* owner = GST_MINI_OBJECT_CAST(memory->parent != nullptr ? memory->parent : memory);
  if (const auto* kept = static_cast<KeptMapping*>(gst_mini_object_get_qdata(owner, key)))
    return static_cast<uint8_t*>(kept->bytes);
  void* bytes =
      mmap(nullptr, memory->maxsize, PROT_READ, MAP_SHARED, gst_dmabuf_memory_get_fd(memory), 0);
  if (bytes == MAP_FAILED) return nullptr;
  gst_mini_object_set_qdata(owner, key, new KeptMapping{bytes, memory->maxsize}, [](gpointer old) {
    const std::unique_ptr<KeptMapping> kept(static_cast<KeptMapping*>(old));
    munmap(kept->bytes, kept->size);
  });
  return static_cast<uint8_t*>(bytes);
}

void sync_reading(int fd, uint64_t edge) {
  dma_buf_sync sync{edge | DMA_BUF_SYNC_READ};
  ioctl(fd, DMA_BUF_IOCTL_SYNC, &sync);
}

}  // namespace

DmabufView::DmabufView(const VideoFrame& frame) {
  frame_.info = frame.layout();
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(&frame_.info); ++plane) {
    guint block = 0;
    guint blocks = 0;
    gsize skip = 0;
    gst_buffer_find_memory(frame.buffer(), frame_.info.offset[plane], frame.plane_bytes(plane),
                           &block, &blocks, &skip);
    if (blocks != 1) return;
    GstMemory* memory = gst_buffer_peek_memory(frame.buffer(), block);
    uint8_t* bytes = gst_is_dmabuf_memory(memory) != FALSE ? kept_mapping(memory) : nullptr;
    if (bytes == nullptr) return;
    frame_.data[plane] = bytes + memory->offset + skip;
    const int fd = gst_dmabuf_memory_get_fd(memory);
    if (std::ranges::count(synced_, fd) == 0)
      sync_reading(synced_.emplace_back(fd), DMA_BUF_SYNC_START);
  }
  whole_ = true;
}

DmabufView::~DmabufView() {
  for (const int fd : synced_) sync_reading(fd, DMA_BUF_SYNC_END);
}

}  // namespace lvds
