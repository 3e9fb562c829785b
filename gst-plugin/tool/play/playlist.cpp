// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/play/playlist.h"

#include <algorithm>
#include <filesystem>

#include "panel/error.h"
#include "panel/text_file.h"

namespace lvds::tool {
namespace {

namespace fs = std::filesystem;
using Items = std::vector<std::string>;

// rsync and most other programs hide a file while they copy it.
Items files_in(const fs::path& folder) {
  Items files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    std::error_code ignored;
    if (!entry.path().filename().string().starts_with('.') && !entry.is_directory(ignored))
      files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

Items lines_of(const fs::path& list) {
  Items items;
  for (const std::string& whole : decode_lines(read_small_file(list, "playlist"), list)) {
    const std::string line = trim(whole);
    if (line.starts_with("#EXT-X-")) return {list};  // the segments of one HLS stream
    if (line.empty() || line.starts_with('#')) continue;
    items.push_back(line.find("://") != line.npos ? line : (list.parent_path() / line).string());
  }
  return items;
}

Items items_of(const fs::path& operand) {
  std::error_code ignored;
  if (fs::is_directory(operand, ignored)) return files_in(operand);
  const std::string suffix = lower(operand.extension().string());
  const bool is_list = (suffix == ".m3u" || suffix == ".m3u8") && fs::exists(operand, ignored);
  return is_list ? lines_of(operand) : Items{operand};
}

}  // namespace

Items items_of(const Items& operands,
               const std::function<void(const std::string& item, const std::string& cause)>& skip) {
  Items all;
  for (const std::string& operand : operands) {
    try {
      const Items own = items_of(fs::path(operand));
      if (own.empty()) skip(operand, "It is empty.");
      all.insert(all.end(), own.begin(), own.end());
    } catch (const std::exception& error) {
      skip(operand, error.what());
    }
  }
  return all;
}

}  // namespace lvds::tool
