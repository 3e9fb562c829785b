// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/support/tool.h"

#include <png.h>
#include <sys/wait.h>

#include <filesystem>

namespace lvds::test {

Result Shell::run(const std::string& command) const {
  const std::string script = cat("PATH=$LVDS_BUILD_DIR/gst-plugin/tool:$PATH\n", command);
  std::array<const char*, 6> argv{"bash", "-eo", "pipefail", "-c", script.c_str()};
  gchar* out = nullptr;
  gchar* err = nullptr;
  int status = 0;
  CHECK(g_spawn_sync(path("").c_str(), const_cast<gchar**>(argv.data()), nullptr,
                     G_SPAWN_SEARCH_PATH, nullptr, nullptr, &out, &err, &status, nullptr) != FALSE);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), take_string(out),
          take_string(err)};
}

std::string Shell::ok(const std::string& command) const {
  const Result result = run(command);
  if (result.status != 0) {
    fail_at(__FILE__, __LINE__,
            cat(command, ": exit ", result.status, ": ", result.err, result.out));
  }
  return result.out;
}

void Shell::fails(const std::string& command, int status, const std::string& cause) const {
  const Result result = run(command);
  if (result.status == status && result.err.find(cause) != std::string::npos) return;
  fail_at(__FILE__, __LINE__,
          cat(command, ": exit ", result.status, " with '", result.err, "', not ", status,
              " with '", cause, "'"));
}

bool Shell::has(const std::string& name) const { return std::filesystem::exists(path(name)); }

Parsed::Parsed(const std::string& json) : root_(json_from_string(json.c_str(), nullptr)) {
  if (!root_) fail_at(__FILE__, __LINE__, "not JSON: " + json);
}

std::string Parsed::operator[](const std::string& path) const {
  const Owned<JsonNode, json_node_unref> found(json_path_query(path.c_str(), root_.get(), nullptr));
  CHECK(found != nullptr);
  JsonArray* matches = json_node_get_array(found.get());
  std::vector<std::string> values;
  for (guint i = 0; i < json_array_get_length(matches); ++i) {
    JsonNode* node = json_array_get_element(matches, i);
    if (json_node_get_value_type(node) == G_TYPE_STRING) {
      values.emplace_back(json_node_get_string(node));
    } else if (json_node_get_value_type(node) == G_TYPE_DOUBLE) {
      values.push_back(cat(json_node_get_double(node)));
    } else {
      values.push_back(take_string(json_to_string(node, FALSE)));
    }
  }
  return join(values, " ");
}

Png::Png(const std::string& path) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  if (png_image_begin_read_from_file(&image, path.c_str()) == 0)
    fail_at(__FILE__, __LINE__, "no PNG at " + path);
  image.format = PNG_FORMAT_RGB;
  width = static_cast<int>(image.width);
  height = static_cast<int>(image.height);
  rgb.resize(size_t{3} * width * height);
  CHECK(png_image_finish_read(&image, nullptr, rgb.data(), 0, nullptr) != 0);
}

uint32_t Png::at(int x, int y) const {
  const size_t first = size_t{3} * (y * width + x);
  return rgb.at(first) << 16 | rgb.at(first + 1) << 8 | rgb.at(first + 2);
}

std::string source_path(const std::string& name) {
  return cat(g_getenv("LVDS_SOURCE_DIR"), '/', name);
}

std::string small_profile(int width, int height, int ports) {
  const int clocks = width / ports + 16;
  const int lines = height + 8;
  return cat("[panel]\nversion = 1\nwidth = ", width, "\nheight = ", height,
             "\n[link]\nports = ", ports,
             "\nbits = 6 8 10\nmappings = vesa jeida\nsync = pulse\n[timing]\nclock-mhz = ",
             60e-6 * clocks * lines, "\nh-total = ", clocks,
             "\nh-front-porch = 2\nh-sync = 3\nv-front-porch = 1\nv-sync = 2\n"
             "[band 60]\nrate-hz = 48 / 60 / 62\nv-total = ",
             lines, " / ", lines, " / ", 2 * lines,
             "\n[pins]\nlvds-select-jeida = high\nbit-select-10 = high\n");
}

}  // namespace lvds::test
