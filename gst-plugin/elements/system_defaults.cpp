// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/system_defaults.h"

#include <filesystem>
#include <span>

#include "config.h"
#include "ext/log.h"
#include "panel/key_file.h"
#include "panel/text_file.h"
#include "picture/input/property_text.h"

namespace lvds {
namespace {

std::vector<std::string> property_names(GObjectClass* type) {
  guint count = 0;
  GParamSpec** specs = g_object_class_list_properties(type, &count);
  const Owned<void, g_free> owner(static_cast<void*>(specs));
  std::vector<std::string> names;
  for (const GParamSpec* spec : std::span(specs, count)) {
    if ((spec->flags & G_PARAM_WRITABLE) != 0 && spec->owner_type != GST_TYPE_OBJECT)
      names.emplace_back(spec->name);
  }
  return names;
}

}  // namespace

void apply_system_defaults(GstElement* sink) {
  const char* named = g_getenv("LVDS_CONFIG");
  const std::string path = named != nullptr ? named : LVDS_CONFIG_FILE;
  std::error_code unreachable;
  if (path.empty() ||
      (named == nullptr && !std::filesystem::exists(path, unreachable) && !unreachable))
    return;
  GObjectClass* type = G_OBJECT_GET_CLASS(sink);
  const KeyFile file(read_small_file(path, "file of defaults"), path,
                     {{"lvdssink", property_names(type)}}, KeyFile::kNoVersion);
  for (const Entry& entry : file.entries()) {
    if (!set_from_text(sink, g_object_class_find_property(type, entry.key.c_str()), entry.value))
      throw entry.error(
          "the property does not take that. gst-inspect-1.0 lvdssink lists its values.");
    LVDS_LOG(Element, Info, path, " sets ", entry.key, "=", entry.value);
  }
}

}  // namespace lvds
