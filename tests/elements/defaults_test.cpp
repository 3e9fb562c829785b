// SPDX-License-Identifier: LGPL-2.1-or-later
// The system's file of defaults.
#include "tests/support/rig.h"

namespace lvds::test {
namespace {

const std::string kVideo = "videotestsrc num-buffers=1 pattern=white ! " + tiny_caps() + " ! ";

void configure(const TempDir& folder, const std::string& text) {
  g_setenv("LVDS_CONFIG", folder.write("lvdssink.conf", text).c_str(), TRUE);
}

LVDS_TEST(a_bare_element_takes_the_files_values_and_the_application_has_the_last_word) {
  const TempDir folder;
  configure(folder, cat("# This board\n[lvdssink]\npanel = ",
                        folder.write("p.panel", tiny_profile()), "\ndevice = ", folder.path("out"),
                        "\npayload = rgb\nbit-depth = 8\nsync = false\ncontrast = "
                        "0.5\nrender-rectangle = <0, 0, 16, 4>\n"));
  CHECK_EQ(Pipeline(kVideo + "lvdssink").run(), "");
  CHECK(first_pixels(folder.path("out")) == Pixels{0x808080});
  CHECK_EQ(Pipeline(kVideo + "lvdssink contrast=1").run(), "");
  CHECK(first_pixels(folder.path("out")) == Pixels{0xFFFFFF});
}

LVDS_TEST(a_bad_line_is_an_error_that_names_it) {
  const TempDir folder;
  const std::string sink =
      cat("lvdssink device=virtual panel=", folder.write("p.panel", tiny_profile()));
  for (const auto& [text, cause] :
       {std::pair{"[lvdssink]\n\ndiming = 5",
                  "conf:3: unknown key 'diming' in [lvdssink]. Did you mean 'dimming'"},
        {"[lvdssink]\ndimming = 500", "conf:2: dimming = 500: "},
        {"[lvdssink]\nopc = yes please", "conf:2: opc = "},
        {"[lvdssink]\npanel-stats = 1", "conf:2: unknown key"},
        {"[lvdssink]\noverlay = 1", "conf:2: overlay"},
        {"[lvdssink]\nwords", "conf:2: 'words'"},
        {"[lvdsink]\n", "conf:1: unknown group"},
        {"dimming = 5", "conf:1: this key is in no group"}}) {
    configure(folder, text);
    CHECK_HAS(Pipeline(kVideo + sink).run(), cause);
  }
  g_setenv("LVDS_CONFIG", folder.path("missing.conf").c_str(), TRUE);
  CHECK_HAS(Pipeline(kVideo + sink).run(), "missing.conf");
  configure(folder, "");
  CHECK_EQ(Pipeline(kVideo + sink).run(), "");
}

}  // namespace
}  // namespace lvds::test
