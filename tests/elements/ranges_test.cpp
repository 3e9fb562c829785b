// SPDX-License-Identifier: LGPL-2.1-or-later
// The ranges and values that gst-inspect-1.0 lists against what the elements take.
#include <set>
#include <span>

#include "tests/support/rig.h"

namespace lvds::test {
namespace {

GParamSpec* spec_of(const char* element, const char* property) {
  const ObjectRef<GstElement> made(
      GST_ELEMENT(gst_object_ref_sink(gst_element_factory_make(element, nullptr))));
  return g_object_class_find_property(G_OBJECT_GET_CLASS(made.get()), property);
}

// Both ends of a number's range, or each value of an enumeration.
std::vector<std::string> offered_by(GParamSpec* spec) {
  if (G_IS_PARAM_SPEC_INT(spec))
    return {cat(G_PARAM_SPEC_INT(spec)->minimum), cat(G_PARAM_SPEC_INT(spec)->maximum)};
  if (G_IS_PARAM_SPEC_DOUBLE(spec))
    return {cat(G_PARAM_SPEC_DOUBLE(spec)->minimum), cat(G_PARAM_SPEC_DOUBLE(spec)->maximum)};
  std::vector<std::string> nicks;
  if (G_IS_PARAM_SPEC_ENUM(spec)) {
    const GEnumClass* type = G_PARAM_SPEC_ENUM(spec)->enum_class;
    for (const GEnumValue& value : std::span(type->values, type->n_values))
      nicks.emplace_back(value.value_nick);
  }
  return nicks;
}

LVDS_TEST(the_sink_plays_with_each_value_that_it_offers) {
  const TempDir folder;
  const std::string tiny = "device=/dev/null panel=" + folder.write("p.panel", tiny_profile());
  const std::string lg = "device=virtual panel=" + shrunk_panel(folder, "lg-lc320wud");
  // These need a part that the tiny panel lacks.
  const std::set<std::string> need_lg{"analog-dimming", "opc", "overdrive"};

  GType type = spec_of("lvdssink", "panel")->owner_type;
  guint count = 0;
  GParamSpec** specs =
      g_object_class_list_properties(G_OBJECT_CLASS(g_type_class_peek(type)), &count);
  const Owned<void, g_free> owner(static_cast<void*>(specs));
  int tried = 0;
  for (GParamSpec* spec : std::span(specs, count)) {
    if (spec->owner_type != type) continue;
    for (const std::string& value : offered_by(spec)) {
      const std::string setting = cat(spec->name, "=", value);
      if (setting == "offload=require") continue;  // needs KMS, which the guests have
      context(setting);
      Pipeline pipeline(cat("videotestsrc num-buffers=1 ! ", tiny_caps(), " ! lvdssink name=sink ",
                            need_lg.contains(spec->name) ? lg : tiny, " ", setting));
      pipeline.play();
      CHECK_EQ(pipeline.wait(), "");
      pipeline.set("linger", "0");
      ++tried;
    }
  }
  CHECK(tried > 80);
}

LVDS_TEST(the_decoder_offers_the_sinks_depths_and_rates) {
  for (const char* element : {"lvdssink", "lvdsdec"}) {
    context(element);
    CHECK_EQ(join(offered_by(spec_of(element, "bit-depth"))), "0, 10");
    CHECK_EQ(GST_PARAM_SPEC_FRACTION(spec_of(element, "refresh-rate"))->max_num, 1000);
  }
}

LVDS_TEST(the_fastest_rate_of_a_profile_is_in_range) {
  const TempDir folder;
  std::string profile = tiny_profile();
  replace_all(profile, "clock-mhz = 0.024", "clock-mhz = 0.2");
  replace_all(profile, "48 / 60 / 66", "400 / 450 / 500");
  Pipeline pipeline(cat(
      "videotestsrc num-buffers=1 ! lvdssink name=sink device=/dev/null refresh-rate=500/1 panel=",
      folder.write("p.panel", profile)));
  CHECK_EQ(pipeline.run(), "");
  CHECK_NEAR(number_in(pipeline.modes.at(0).get(), "refresh-hz"), 500, 0.01);
}

// It belongs to GStreamer's own enumeration, so it cannot go.
LVDS_TEST(custom_is_the_identity_that_its_blurb_says) {
  const TempDir folder;
  const std::string panel = "panel=" + folder.write("p.panel", tiny_profile());
  Pixels corner = plain(0);
  corner[0] = 0xFFFFFF;
  for (const char* name : {"mounting", "video-direction"}) {
    context(name);
    const auto turned = [&](const char* way) {
      return capture(cat(panel, " ", name, "=", way), {corner});
    };
    CHECK(turned("custom") == turned("identity"));
    CHECK(turned("custom") != turned("180"));
    CHECK_HAS(g_param_spec_get_blurb(spec_of("lvdssink", name)), "custom is the same as identity");
  }
}

}  // namespace
}  // namespace lvds::test
