// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/support/files.h"

#include <glib.h>

#include <filesystem>
#include <fstream>

#include "panel/owned.h"
#include "panel/profile_search.h"

namespace lvds::test {

TempDir::TempDir() : folder_(take_string(g_dir_make_tmp("lvds-XXXXXX", nullptr))) {}

TempDir::~TempDir() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string TempDir::write(const std::string& name, const std::string& bytes) const {
  std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

std::string read_file(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return std::move(bytes).str();
}

std::string profile_text(const std::string& panel,
                         const std::map<std::string, std::string>& changes) {
  std::istringstream in(read_file(find_profile(panel)));
  std::string text;
  for (std::string line; std::getline(in, line);) {
    const auto change = changes.find(line.substr(0, line.find(" = ")));
    if (change != changes.end())
      line = change->second.empty() ? "" : change->first + " = " + change->second;
    text += line + "\n";
  }
  return text;
}

const std::vector<std::string>& all_panels() {
  static const std::vector<std::string> names{"samsung-lta230an03", "samsung-lsc460hj03",
                                              "cmo-v315b3-ln3", "cmo-v216b1-ln1", "lg-lc320wud"};
  return names;
}

const std::vector<std::string>& sample_videos() {
  static const std::string folder = "/usr/share/forensics-samples/original-files/";
  static const std::vector<std::string> paths{
      folder + "movie1/VID_20191220_170832.mp4", folder + "movie2/movie-hello.mp4",
      folder + "movie2/movie-hello.avi", folder + "movie2/movie-hello.mpeg",
      folder + "movie2/movie-hello.ogg"};
  return paths;
}

}  // namespace lvds::test
