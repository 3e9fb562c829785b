#include "tool/import/device_tree.h"

#include <libfdt.h>

#include <cstring>
#include <filesystem>

#include "ext/sysfs.h"
#include "panel/error.h"
#include "panel/text_file.h"

namespace lvds::tool {
namespace {

namespace fs = std::filesystem;

constexpr int kMaxDepth = 64;  // as in Linux

Error damaged(const std::string& file, const char* cause) {
  return {Error::Kind::Format, cat(file, " is a damaged device tree (", cause,
                                   "). Compile it again with dtc, or copy it again.")};
}

TreeNode read_node(const void* blob, int offset, int depth, const std::string& file) {
  const char* name = fdt_get_name(blob, offset, nullptr);
  if (name == nullptr) throw damaged(file, "a node has no name");
  if (depth > kMaxDepth) throw damaged(file, "its nodes are nested too deeply");
  TreeNode node{name};
  int at = 0;
  fdt_for_each_property_offset(at, blob, offset) {
    int size = 0;
    const auto* value = static_cast<const char*>(fdt_getprop_by_offset(blob, at, &name, &size));
    if (value == nullptr || size < 0 || static_cast<uint32_t>(size) > fdt_totalsize(blob)) {
      throw damaged(file, "a property is cut off");
    }
    node.properties.emplace(name, std::string(value, size));
  }
  fdt_for_each_subnode(at, blob, offset)
      node.children.push_back(read_node(blob, at, depth + 1, file));
  return node;
}

TreeNode read_folder(const fs::path& folder, int depth) {
  if (depth > kMaxDepth) throw damaged(folder, "its nodes are nested too deeply");
  TreeNode node{depth == 0 ? "" : folder.filename()};
  for (const std::string& path : ext::entries_of(folder, "")) {
    std::error_code ignored;
    const fs::file_status status = fs::symlink_status(path, ignored);
    const std::string name = fs::path(path).filename();
    if (fs::is_directory(status)) node.children.push_back(read_folder(path, depth + 1));
    // Linux shows the properties that start so to root alone, and they say nothing of panels.
    if (fs::is_regular_file(status) && !name.starts_with("security-")) {
      node.properties[name] = read_small_file(path, "device-tree property");
    }
  }
  return node;
}

}  // namespace

std::vector<uint32_t> TreeNode::cells(const std::string& property) const {
  const auto found = properties.find(property);
  if (found == properties.end() || found->second.size() % 4 != 0) return {};
  std::vector<uint32_t> values(found->second.size() / 4);
  for (size_t i = 0; i < found->second.size(); ++i) {
    values[i / 4] = values[i / 4] << 8 | static_cast<uint8_t>(found->second[i]);
  }
  return values;
}

std::optional<uint32_t> TreeNode::cell(const std::string& property) const {
  const std::vector<uint32_t> values = cells(property);
  return values.size() == 1 ? std::optional(values[0]) : std::nullopt;
}

std::vector<std::string> TreeNode::strings(const std::string& property) const {
  const auto found = properties.find(property);
  if (found == properties.end()) return {};
  return split(found->second, std::string_view("\0", 1));
}

std::string TreeNode::string(const std::string& property) const {
  const std::vector<std::string> values = strings(property);
  return values.empty() ? "" : values[0];
}

const TreeNode* TreeNode::child(const std::string& child_name) const {
  for (const TreeNode& node : children) {
    if (node.name == child_name) return &node;
  }
  return nullptr;
}

bool is_tree_blob(std::string_view bytes) { return bytes.starts_with("\xD0\x0D\xFE\xED"); }

TreeNode read_tree_blob(std::string_view bytes, const std::string& file) {
  if (bytes.size() < sizeof(fdt_header)) throw damaged(file, "its header is cut off");
  // libfdt wants its blob on a multiple of 8 bytes.
  std::vector<uint64_t> blob(bytes.size() / 8 + 1);
  std::memcpy(blob.data(), bytes.data(), bytes.size());
  // dtc writes version 17. The older ones store names and sizes in other ways.
  if (fdt_version(blob.data()) < 17) throw damaged(file, "its format is older than version 17");
  if (fdt_check_header(blob.data()) == 0 && fdt_totalsize(blob.data()) <= bytes.size()) {
    // libfdt 1.6 takes a huge length for a step back, and then goes round for ever.
    for (int at = 0, next = 0; fdt_next_tag(blob.data(), at, &next) != FDT_END; at = next) {
      int length = 0;
      const bool is_property = fdt_get_property_by_offset(blob.data(), at, &length) != nullptr;
      if (next <= at || (is_property && length < 0))
        throw damaged(file, "a property is longer than the file");
    }
  }
  if (const int fault = fdt_check_full(blob.data(), bytes.size()); fault != 0) {
    throw damaged(file, fdt_strerror(fault));
  }
  return read_node(blob.data(), 0, 0, file);
}

TreeNode read_tree_folder(const std::string& folder) {
  std::error_code ignored;
  if (!fs::is_regular_file(fs::path(folder) / "compatible", ignored)) {
    throw Error(Error::Kind::Format,
                cat(folder,
                    " is no device tree: it has no 'compatible' file. Give a .dtb, an "
                    "EDID or /proc/device-tree."));
  }
  return read_folder(folder, 0);
}

}  // namespace lvds::tool
