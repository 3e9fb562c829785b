// SPDX-License-Identifier: LGPL-2.1-or-later
// What is said of settings that are wrong or doubtful, and of broken datasheet rules.
#pragma once

#include "ext/error.h"

namespace lvds {

// Tells the user of something that does not stop the video.
using Warn = std::function<void(const std::string&)>;

// The first part of a message, which also notes where the message was made.
struct Opening {
  template <typename Part>
  Opening(const Part& part, Origin where = Origin::here()) : text(cat(part)), origin(where) {}

  std::string text;
  Origin origin;
};

template <typename... Parts>
Error settings_error(const Opening& first, const Parts&... parts) {
  return {Error::Kind::Settings, cat(first.text, parts...), first.origin};
}

// A datasheet rule that was broken. `rule` is a stable name; `detail` has the figures.
struct Violation {
  std::string rule;
  std::string detail;
};

}  // namespace lvds
