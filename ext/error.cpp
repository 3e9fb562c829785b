#include "ext/error.h"

#include <cerrno>
#include <system_error>

namespace lvds::ext {
namespace {

const char* usual_cure(int code) {
  switch (code) {
    case EACCES:
    case EPERM:
      return "Give this user access to it, by its group or a udev rule.";
    case ENOENT:
    case ENOTDIR:
      return "Check the path, and that its driver is loaded.";
    case EISDIR:
      return "Name a file or a device, not a folder.";
    case EBUSY:
    case EAGAIN:
      return "Another program is using it; stop that one first.";
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
      return "The disk is full or the file is at its limit. Free some space, or capture less.";
    case EPIPE:
      return "The reader has closed the FIFO. Keep it running until the video ends.";
    case EROFS:
      return "Choose a place that can be written.";
    default:
      return "Check the device and the kernel's log (dmesg).";
  }
}

}  // namespace

Error system_error(const std::string& action, const std::string& cure) {
  const int code = errno;
  return {code, "Cannot " + action + ": " + std::generic_category().message(code) + ". " +
                    (cure.empty() ? usual_cure(code) : cure)};
}

}  // namespace lvds::ext
