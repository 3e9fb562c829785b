// SPDX-License-Identifier: LGPL-2.1-or-later
// The manual against what the elements say of themselves.
#include <gst/video/gstvideosink.h>

#include <map>

#include "tests/support/rig.h"

namespace lvds::test {
namespace {

using ByName = std::map<std::string, std::string>;

std::string section_of(const std::string& heading) {
  const std::string manual = read_file(in_source("docs/element.md"));
  const size_t start = manual.find("## " + heading);
  CHECK(start != std::string::npos);
  return manual.substr(start, manual.find("\n## ", start) - start);
}

ByName documented(const std::string& element) {
  ByName rows;
  for (const std::string& line : split(section_of("Properties of " + element), "\n")) {
    if (line.starts_with("| `")) rows[split(line, "`")[1]] = line;
  }
  return rows;
}

// What gst-inspect-1.0 prints for each property that the base class does not have.
ByName inspected(const std::string& element, GType base) {
  const std::string text = output_of({"env", "LC_ALL=C", "gst-inspect-1.0", element});
  auto* base_class = static_cast<GObjectClass*>(g_type_class_ref(base));
  ByName found;
  std::string name;
  const size_t start = text.find("Element Properties:");
  for (const std::string& line :
       split(text.substr(start, text.find("Element Actions:") - start), "\n")) {
    if (line.size() > 2 && line.starts_with("  ") && line[2] != ' ') name = split(line, " :")[0];
    if (!name.empty() && g_object_class_find_property(base_class, name.c_str()) == nullptr) {
      found[name] += line + "\n";
    }
  }
  return found;
}

LVDS_TEST(the_property_tables_agree_with_gst_inspect) {
  for (const auto& [element, base] :
       {std::pair{"lvdssink", GST_TYPE_VIDEO_SINK}, {"lvdsdec", GST_TYPE_ELEMENT}}) {
    ByName rows = documented(element);
    const ByName properties = inspected(element, base);
    for (const auto& [name, text] : properties) {
      context(cat(element, " ", name));
      const std::string row = rows[name];
      CHECK(!row.empty());
      if (text.find("readable, writable") == std::string::npos) continue;
      // A boxed value has no default to print.
      const size_t at = text.find("Default:");
      const std::string value =
          at == std::string::npos ? "null"
                                  : split(text.substr(at, text.find('\n', at) - at), " \"").back();
      const bool live = text.find("PLAYING state") != std::string::npos;
      CHECK_HAS(row, cat("` | ", value == "null" ? "none" : cat("`", value, "`"), " | ",
                         live ? "yes" : "no", " |"));
      for (const std::string& line : split(text, "\n")) {
        const auto words = split(line, " ");
        if (words.size() > 1 && words[0].ends_with("):")) CHECK_HAS(row, cat("`", words[1], "`"));
      }
    }
    CHECK_EQ(rows.size(), properties.size());
  }
}

LVDS_TEST(every_field_of_panel_stats_is_described) {
  const std::string section = section_of("Messages and statistics");
  for (const char* panel : {"lg-lc320wud", "cmo-v315b3-ln3"}) {
    Pipeline pipeline(
        cat("videotestsrc num-buffers=1 ! lvdssink name=sink device=virtual panel=", panel));
    CHECK_EQ(pipeline.run(), "");
    GstStructure* stats = nullptr;
    g_object_get(pipeline.element("sink"), "panel-stats", &stats, nullptr);
    const StructureRef owner(stats);
    CHECK(gst_structure_n_fields(stats) > 20);
    for (int i = 0; i < gst_structure_n_fields(stats); ++i) {
      CHECK_HAS(section, cat("`", gst_structure_nth_field_name(stats, i), "`"));
    }
  }
}

}  // namespace
}  // namespace lvds::test
