// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/json.h"

#include <cmath>

#include "panel/owned.h"

namespace lvds::tool {

// Paths need not be UTF-8, and JSON must be.
Json::Json(const std::string& text) : Json() {
  json_node_init_string(node_.get(), take_string(g_utf8_make_valid(text.c_str(), -1)).c_str());
}

void Json::set_real(double value) {
  if (std::isfinite(value)) json_node_init_double(node_.get(), value);
}

Json Json::object(std::initializer_list<std::pair<const char*, Json>> members) {
  JsonObject* object = json_object_new();
  for (const auto& [name, value] : members) {
    json_object_set_member(object, name, json_node_copy(value.node_.get()));
  }
  Json result(json_node_new(JSON_NODE_OBJECT));
  json_node_take_object(result.node_.get(), object);
  return result;
}

void Json::set(const char* name, const Json& value) {
  json_object_set_member(json_node_get_object(node_.get()), name,
                         json_node_copy(value.node_.get()));
}

void Json::add(const Json& item) {
  json_array_add_element(json_node_get_array(node_.get()), json_node_copy(item.node_.get()));
}

std::string Json::text() const { return take_string(json_to_string(node_.get(), TRUE)) + "\n"; }

}  // namespace lvds::tool
