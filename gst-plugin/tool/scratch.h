// SPDX-License-Identifier: LGPL-2.1-or-later
// A temporary folder, which goes with all that is in it.
#pragma once

#include <filesystem>
#include <fstream>
#include <string>

#include "panel/error.h"
#include "panel/owned.h"

namespace lvds::tool {

class Scratch {
 public:
  Scratch() : folder_(take_string(g_dir_make_tmp("lvds-panel-XXXXXX", nullptr))) {
    if (folder_.empty())
      throw Error(Error::Kind::Device, "Cannot make a temporary folder. Check TMPDIR.");
  }
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] std::string path(const char* name) const { return cat(folder_, '/', name); }
  [[nodiscard]] std::string write(const char* name, const std::string& text) const {
    if (std::ofstream(path(name)) << text << std::flush) return path(name);
    throw Error(Error::Kind::Device, cat("Cannot write ", path(name), ". Check TMPDIR."));
  }

 private:
  std::string folder_;
};

}  // namespace lvds::tool
