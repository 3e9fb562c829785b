// SPDX-License-Identifier: LGPL-2.1-or-later
// Scratch files for tests.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace lvds::test {

// A folder that goes with the object.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  [[nodiscard]] std::string path(const std::string& name) const { return folder_ + "/" + name; }
  // Returns the path. Folders on the way are made.
  std::string write(const std::string& name, const std::string& bytes) const;

 private:
  std::string folder_;
};

std::string read_file(const std::string& path);

// The text of a shipped profile, with each named key's value replaced; "" removes the key.
std::string profile_text(const std::string& panel,
                         const std::map<std::string, std::string>& changes = {});

const std::vector<std::string>& all_panels();
// The five videos of Debian's forensics-samples-files.
const std::vector<std::string>& sample_videos();

}  // namespace lvds::test
