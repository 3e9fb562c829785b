// SPDX-License-Identifier: LGPL-2.1-or-later
// A slip in `device`, `trace` or `snapshot` fills no disk and overwrites no file.
#include <unistd.h>

#include <filesystem>

#include "tests/support/rig.h"

namespace lvds::test {
namespace {

struct InFolder : TempDir {
  InFolder() { CHECK_EQ(chdir(path("").c_str()), 0); }
  [[nodiscard]] std::string play(const std::string& properties) const {
    return Pipeline(cat("videotestsrc num-buffers=1 ! lvdssink sync=false panel=", panel, " ",
                        properties))
        .run();
  }
  const std::string panel = write("tiny.panel", tiny_profile());
};

LVDS_TEST(a_device_with_no_folder_names_what_was_meant) {
  const InFolder folder;
  folder.write("card1", "left by an earlier slip");
  for (const auto& [name, meant] : {std::pair{"card0", "/dev/dri/card0"},
                                    {"card1", "/dev/dri/card1"},
                                    {"fb0", "/dev/fb0"},
                                    {"Virtual", "virtual"},
                                    {"AUTO", "auto"},
                                    {"video12", "/dev/video12"},
                                    {"xdma0_h2c_0", "/dev/xdma0_h2c_0"},
                                    {"LVDS-1", "auto, with connector-id"},
                                    {"null", "/dev/null"}}) {
    CHECK_HAS(folder.play(cat("device=", name)), cat("Did you mean device=", meant));
    CHECK_EQ(std::filesystem::exists(name), std::string(name) == "card1");
  }
  for (const char* name : {"./card0", "card0.lanes", "capture"}) {
    CHECK_EQ(folder.play(cat("device=", name)), "");
    CHECK(std::filesystem::file_size(name) > 0);
  }
}

LVDS_TEST(no_output_overwrites_a_profile_or_a_board_file) {
  const InFolder folder;
  for (const auto& [name, text] : {std::pair<std::string, std::string>{"other.panel", "half done"},
                                   {"mine.txt", tiny_profile()},
                                   {"wiring", "# mine\r\n[Board]\r\nversion = 1\r\n"}}) {
    folder.write(name, text);
    for (const char* output : {"device=", "device=virtual trace=", "device=virtual snapshot="}) {
      CHECK_HAS(folder.play(output + name), "would overwrite a profile or board file");
      CHECK_EQ(read_file(name), text);
    }
  }
}

}  // namespace
}  // namespace lvds::test
