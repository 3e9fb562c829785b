// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/guests/planes/screen.h"

#include <drm_fourcc.h>
#include <fcntl.h>
#include <gst/allocators/gstdmabuf.h>
#include <linux/dma-heap.h>
#include <poll.h>
#include <unistd.h>

#include <filesystem>
#include <span>

#include "ext/sysfs.h"
#include "panel/text_file.h"

namespace lvds::test {
namespace {

using namespace ext::kms;

std::shared_ptr<Card> masters_card() {
  for (const std::string& entry : ext::entries_of("/proc/self/fd", "")) {
    std::error_code ignored;
    const int fd = std::stoi(entry.substr(entry.rfind('/') + 1));
    if (std::filesystem::read_symlink(entry, ignored) == kCard && drmIsMaster(fd) != 0) {
      return std::make_shared<Card>(Card{ext::Fd(dup(fd)), kCard});
    }
  }
  fail_at(__FILE__, __LINE__, "no one here is the DRM master");
}

std::string card_state() { return read_file("/sys/kernel/debug/dri/0/state"); }

}  // namespace

std::string written_back(int width, int height) {
  const std::shared_ptr<Card> card = masters_card();
  CHECK_EQ(drmSetClientCap(card->fd.get(), DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 1), 0);
  const Ptr<drmModeRes> all(drmModeGetResources(card->fd.get()), drmModeFreeResources);
  const std::span connectors(all->connectors, all->count_connectors);
  const auto found = std::ranges::find_if(connectors, [&](uint32_t id) {
    return Object(*card, id, DRM_MODE_OBJECT_CONNECTOR).properties.contains("WRITEBACK_FB_ID");
  });
  CHECK(found != connectors.end());
  const Object writer(*card, *found, DRM_MODE_OBJECT_CONNECTOR);
  const Framebuffer picture(card, width, height, DRM_FORMAT_XRGB8888, 4, 1);
  int32_t fence = -1;
  // On its own, because vkms loses a job that comes with a mode set if a flip follows at once.
  Request attach;
  attach.set(writer, "CRTC_ID", all->crtcs[0]);
  CHECK(attach.commit(*card, DRM_MODE_ATOMIC_ALLOW_MODESET));
  Request write;
  write.set(writer, "WRITEBACK_FB_ID", picture.id());
  write.set(writer, "WRITEBACK_OUT_FENCE_PTR", reinterpret_cast<uintptr_t>(&fence));
  CHECK(write.commit(*card, 0));
  CHECK(ext::Fd(fence).wait(POLLIN, std::chrono::seconds(30)));
  Request detach;
  detach.set(writer, "CRTC_ID", 0);
  CHECK(detach.commit(*card, DRM_MODE_ATOMIC_ALLOW_MODESET));
  std::string pixels;
  for (int y = 0; y < height; ++y)
    pixels.append(reinterpret_cast<char*>(picture.data + y * picture.stride), size_t{4} * width);
  return pixels;
}

std::string plane_formats() {
  std::vector<std::string> formats;
  for (const std::string& line : split(card_state(), "\n\t")) {
    if (line.starts_with("format=")) formats.push_back(line.substr(7, 4));
  }
  return join(formats, " ");
}

bool shows_imported_memory() { return card_state().find("imported=yes") != std::string::npos; }

std::string camera(int width, int height, int fps) {
  return cat(
      "v4l2src device=/dev/video10 io-mode=dmabuf ! "
      "video/x-raw(memory:DMABuf),format=DMA_DRM,drm-format=NV12,width=",
      width, ",height=", height, ",framerate=", fps, "/1 ! ");
}

BufferRef heap_frame(const std::string& caps, const std::string& pattern) {
  const TempDir folder;
  CHECK_EQ(Pipeline(cat("videotestsrc num-buffers=1 ", pattern, " ! ", caps,
                        " ! filesink location=", folder.path("frame")))
               .run(),
           "");
  const std::string bytes = read_file(folder.path("frame"));
  dma_heap_allocation_data request{.len = bytes.size(), .fd_flags = O_RDWR | O_CLOEXEC};
  CHECK(ext::Fd::open("/dev/dma_heap/system", O_RDONLY).control(DMA_HEAP_IOCTL_ALLOC, &request));
  const ObjectRef<GstAllocator> allocator(gst_dmabuf_allocator_new());
  BufferRef buffer(gst_buffer_new());
  gst_buffer_append_memory(
      buffer.get(),
      gst_dmabuf_allocator_alloc(allocator.get(), static_cast<int>(request.fd), bytes.size()));
  gst_buffer_fill(buffer.get(), 0, bytes.data(), bytes.size());
  return buffer;
}

std::string video_node(const std::string& name) {
  for (const std::string& device : ext::entries_of("/sys/class/video4linux", "video")) {
    if (ext::read_attribute(device + "/name").starts_with(name))
      return "/dev" + device.substr(device.rfind('/'));
  }
  fail_at(__FILE__, __LINE__, "there is no " + name);
}

MiniRef<GstVideoOverlayComposition> subtitle() {
  const std::vector<uint32_t> white(size_t{48} * 16, 0x80FFFFFF);
  const BufferRef pixels(gst_buffer_new_memdup(white.data(), 4 * white.size()));
  gst_buffer_add_video_meta(pixels.get(), GST_VIDEO_FRAME_FLAG_NONE,
                            GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, 48, 16);
  const MiniRef<GstVideoOverlayRectangle> box(gst_video_overlay_rectangle_new_raw(
      pixels.get(), 8, 8, 48, 16, GST_VIDEO_OVERLAY_FORMAT_FLAG_NONE));
  return MiniRef<GstVideoOverlayComposition>(gst_video_overlay_composition_new(box.get()));
}

}  // namespace lvds::test
