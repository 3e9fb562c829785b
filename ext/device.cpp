// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/device.h"

#include <linux/fb.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <filesystem>

#include "ext/planes.h"

namespace lvds::ext {
namespace {

// Linux's fixed major numbers.
constexpr unsigned kMemoryMajor = 1;
constexpr unsigned kFramebufferMajor = 29;
constexpr unsigned kVideoMajor = 81;
constexpr unsigned kDrmMajor = 226;
constexpr unsigned kNullMinor = 3;
constexpr unsigned kZeroMinor = 5;
constexpr unsigned kFullMinor = 7;
constexpr unsigned kMiscMajor = 10;
constexpr unsigned kWatchdogMinor = 130;

// Kinds of character device that are no stream, and that opening or writing could harm.
constexpr std::array kOtherSubsystems{"bsg", "gpio",      "i2c-dev", "input",        "mmc_rpmb",
                                      "mtd", "nvme",      "rtc",     "nvme-generic", "scsi_generic",
                                      "ubi", "scsi_tape", "watchdog"};

void check_is_stream(const std::string& path, dev_t number) {
  std::error_code ignored;
  const std::string link = "/sys/dev/char/" + std::to_string(major(number)) + ":" +
                           std::to_string(minor(number)) + "/subsystem";
  const std::string subsystem = number == makedev(kMiscMajor, kWatchdogMinor)
                                    ? "watchdog"
                                    : std::filesystem::read_symlink(link, ignored).filename();
  if (std::find(kOtherSubsystems.begin(), kOtherSubsystems.end(), subsystem) ==
      kOtherSubsystems.end())
    return;
  throw Error(EINVAL, path + " belongs to the kernel's " + subsystem +
                          " subsystem, and takes no video. Give a display device; `lvds-panel "
                          "probe` lists them.");
}

struct MemorySurface : Surface {
  explicit MemorySurface(size_t size) : memory(size) { data = memory.data(); }
  Mapping memory;
};

}  // namespace

std::unique_ptr<Surface> Device::make_surface(size_t row_bytes, int rows) {
  auto surface = std::make_unique<MemorySurface>(row_bytes * rows);
  surface->stride = row_bytes;
  surface->rows = rows;
  return surface;
}

std::string text_of(const Timing& timing) {
  return cat(timing.width, "x", timing.height, " in ", timing.h_total(), "x", timing.v_total(),
             " at ", timing.clock_hz, " Hz");
}

uint64_t dmabuf_id(int fd) {
  // Before Linux 5.3 all dmabufs had one inode, on another file system.
  constexpr uint32_t kDmabufMagic = 0x444D4142;
  static std::atomic<uint64_t> last_made_up = uint64_t{1} << 63;
  struct statfs system {};
  struct stat status {};
  const bool is_own =
      fstatfs(fd, &system) == 0 && system.f_type == kDmabufMagic && fstat(fd, &status) == 0;
  return is_own ? status.st_ino : ++last_made_up;
}

bool stop_held_link(const LinkHold& hold) {
  if (hold.kind == DeviceKind::Kms) return stop_crtc(hold.fd, hold.id);
  if (hold.kind == DeviceKind::V4l2) return ioctl(hold.fd, VIDIOC_STREAMOFF, &hold.id) == 0;
  if (hold.kind == DeviceKind::Fbdev) ioctl(hold.fd, FBIOBLANK, FB_BLANK_POWERDOWN);
  return true;
}

DeviceKind kind_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return DeviceKind::File;
  if (S_ISFIFO(status.st_mode)) return DeviceKind::Fifo;
  if (!S_ISCHR(status.st_mode)) return DeviceKind::File;
  const unsigned number = minor(status.st_rdev);
  switch (major(status.st_rdev)) {
    case kDrmMajor:
      return DeviceKind::Kms;
    case kVideoMajor:
      return DeviceKind::V4l2;
    case kFramebufferMajor:
      return DeviceKind::Fbdev;
    case kMemoryMajor:
      if (number == kNullMinor || number == kZeroMinor || number == kFullMinor)
        return DeviceKind::Null;
      throw Error(EINVAL, path + " is the kernel's own memory or log. Give a display device.");
    default:
      check_is_stream(path, status.st_rdev);
      return DeviceKind::Stream;
  }
}

std::unique_ptr<Device> open_device(const DeviceChoice& choice) {
  const DeviceKind kind = choice.path == "auto" ? DeviceKind::Kms : kind_of(choice.path);
  if (kind == DeviceKind::Kms) return open_kms(choice);
  if (kind == DeviceKind::V4l2) return open_v4l2(choice.path);
  if (kind == DeviceKind::Fbdev) return open_fbdev(choice.path);
  return open_stream(choice.path, kind);
}

}  // namespace lvds::ext
