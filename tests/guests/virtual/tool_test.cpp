// SPDX-License-Identifier: LGPL-2.1-or-later
// The commands of lvds-panel that need devices.
#include <sys/wait.h>

#include <csignal>

#include "tests/guests/virtual/card.h"
#include "tests/guests/virtual/lines.h"

namespace lvds::test {
namespace {

using enum Signal;

// Returns what it printed.
std::string run_tool(const std::string& arguments, int wanted_exit = 0) {
  gchar* out = nullptr;
  gchar* errors = nullptr;
  int status = 0;
  CHECK(g_spawn_command_line_sync(("lvds-panel " + arguments).c_str(), &out, &errors, &status,
                                  nullptr) != FALSE);
  std::string text = take_string(out) + take_string(errors);
  context(text);
  CHECK(WIFEXITED(status));
  CHECK_EQ(WEXITSTATUS(status), wanted_exit);
  return text;
}

LVDS_TEST(off_takes_down_the_panel_of_a_killed_sink_and_of_no_other) {
  reset_lines();
  const TempDir folder;
  const Console console;
  const std::string board = board_with(folder, gpio_keys({Vdd, InverterPower, Backlight}));
  const std::string off = cat("off lg-lc320wud --device ", kCard, " --", board);
  const KernelTrace trace;
  Child sink = launched_sink(board + "panel=lg-lc320wud render-rectangle=<0,0,1,1>", false);
  await("the backlight", [] { return is_high(Backlight); });
  CHECK_HAS(run_tool(off, 4), "in use by 'lvds-vdd'");
  CHECK(is_high(Backlight));

  hold_lines();
  sink.end_with(SIGKILL);
  run_tool(off);
  const double vdd_off = trace.pulse(Vdd).second;
  const double lamp_off = trace.pulse(Backlight).second;
  CHECK(vdd_off - lamp_off >= 200);
  CHECK_WITHIN(trace.pulse(InverterPower).second, lamp_off, vdd_off);
  CHECK(!console.is_active());
}

LVDS_TEST(probe_lists_each_output_with_a_pipeline) {
  const std::string text = run_tool("probe");
  for (const char* node : {kCard, "/dev/video0", "/dev/video1", "/dev/fb0", "/dev/fb1"})
    CHECK_HAS(text, cat("gst-launch-1.0 videotestsrc ! lvdssink device=", node));
  for (const char* other : {"/dev/gpiochip0", "pwmchip0", "arctic_bl"}) CHECK_HAS(text, other);
  CHECK(text.find("/dev/video10") == std::string::npos);  // an input
}

LVDS_TEST(pattern_plays_on_a_panel_that_the_driver_describes) {
  const Console console;
  const KernelTrace trace;
  run_tool(cat("pattern bars device=", kCard, " --seconds 1"));
  CHECK(KernelTrace::events("drm_vblank_event").size() >= 60);
  CHECK(console.is_back());
}

}  // namespace
}  // namespace lvds::test
