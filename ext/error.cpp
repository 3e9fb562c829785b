// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/error.h"

#include <cerrno>
#include <system_error>

namespace lvds {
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

Error error_of(const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& known) {
    return known;
  } catch (const std::bad_alloc&) {
    return {Error::Kind::Internal, "The system is out of memory. Free some memory."};
  } catch (const std::system_error& refused) {
    return {Error::Kind::Internal, cat("The system refused a request (", refused.what(),
                                       "). Check this process's limits on threads and files.")};
  } catch (const std::exception& other) {
    return {Error::Kind::Internal, cat("gst-lvds has a bug (", other.what(),
                                       "). Please report it, with a log from GST_DEBUG=lvds:5.")};
  }
}

Error ext::system_error(const std::string& action, const std::string& cure, Origin origin) {
  const int code = errno;
  return {code,
          "Cannot " + action + ": " + std::generic_category().message(code) + ". " +
              (cure.empty() ? usual_cure(code) : cure),
          origin};
}

std::string ext::failure_of(const char* call) {
  const int code = errno;
  return cat(call, ": ", std::generic_category().message(code), " (errno ", code, ")");
}

}  // namespace lvds
