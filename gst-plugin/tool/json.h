// SPDX-License-Identifier: LGPL-2.1-or-later
// A JSON value, built from the leaves up on JSON-GLib.
#pragma once

#include <json-glib/json-glib.h>

#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace lvds::tool {

class Json {
 public:
  Json() : Json(json_node_new(JSON_NODE_NULL)) {}
  Json(const std::string& text);
  Json(const char* text) : Json(std::string(text)) {}

  // A number that is not finite is null.
  template <typename T>
  requires std::is_arithmetic_v<T> Json(T value) : Json() {
    if constexpr (std::is_same_v<T, bool>) {
      json_node_init_boolean(node_.get(), static_cast<gboolean>(value));
    } else if constexpr (std::is_integral_v<T>) {
      json_node_init_int(node_.get(), static_cast<gint64>(value));
    } else {
      set_real(value);
    }
  }
  template <typename T>
  Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json()) {}

  static Json object(std::initializer_list<std::pair<const char*, Json>> members);
  template <typename Items = std::vector<Json>>
  static Json array(const Items& items = {}) {
    Json list(json_node_new(JSON_NODE_ARRAY));
    json_node_take_array(list.node_.get(), json_array_new());
    for (const auto& item : items) list.add(item);
    return list;
  }
  // Adds to an object.
  void set(const char* name, const Json& value);
  // Appends to an array.
  void add(const Json& item);

  [[nodiscard]] std::string text() const;

 private:
  explicit Json(JsonNode* node) : node_(node, json_node_unref) {}
  void set_real(double value);

  std::shared_ptr<JsonNode> node_;
};

}  // namespace lvds::tool
