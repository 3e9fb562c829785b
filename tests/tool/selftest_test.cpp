// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel selftest on the virtual panel. The guests run it on real drivers.
#include "tests/support/tool.h"

namespace lvds::test {
namespace {

constexpr const char* kCommand = "lvds-panel selftest --seconds 1 ";

LVDS_TEST(the_report_has_the_video_and_each_power_step_and_no_file_is_left) {
  const Shell shell;
  const std::string report =
      shell.ok(cat("mkdir tmp; TMPDIR=$PWD/tmp ", kCommand,
                   "--video 576p25 panel=samsung-lta230an03 device=virtual"));
  context(report);
  for (const char* row :
       {R"(\n576p25 +50 +not timed +drawn +[\d.]+% +[1-9])",
        R"(\nVDD on to data +2\d(\.\d)? +10 to 50, after a rise of up to 10\n)",
        R"(\ndata to backlight on +10\d\d(\.\d)? +at least 1000\n)",
        R"(\nbacklight off to data off +1\d\d(\.\d)? )", R"(\ndata off to VDD off +\d)"})
    CHECK(g_regex_match_simple(row, report.c_str(), {}, {}) != FALSE);
  CHECK(report.find("Faults") == report.npos);
  CHECK_EQ(shell.ok("ls -A tmp"), "");
}

LVDS_TEST(each_video_gets_its_rate_in_the_json) {
  const Shell shell;
  const Parsed report(shell.ok(cat(kCommand, "panel=samsung-lta230an03 device=virtual --json")));
  CHECK_EQ(report["$.videos[*].refresh-hz"], "60 48 50 50 50 60");
  CHECK_EQ(report["$.faults[*]"], "");
}

LVDS_TEST(a_failed_start_is_in_the_report_with_its_cure_and_without_folders) {
  const Shell shell;
  shell.ok(
      "mkdir 'a name'; lvds-panel export g133han01 | lvds-panel import - >'a name/my.panel'; echo "
      "'odd' >>'a name/my.panel'");
  const Result result = shell.run(cat("LVDS_LOCK_DIR=$PWD/absent/locks ", kCommand,
                                      "device=virtual \"panel=$PWD/a name/my.panel\""));
  CHECK_EQ(result.status, 3);
  CHECK_HAS(result.out, "Faults:\n- my.panel:");
  CHECK_HAS(result.out, "may not write to locks, so every start waits");
  CHECK_HAS(result.out, "Verdict: FAIL");
  CHECK(result.out.find(shell.path("")) == result.out.npos);
}

LVDS_TEST(it_fills_no_file_with_video_and_replaces_none) {
  const Shell shell;
  shell.fails(cat(kCommand, "panel=samsung-lta230an03 device=./capture"), 2, "is a file");
  CHECK(!shell.has("capture"));
  shell.write("report", "mine");
  shell.fails(cat(kCommand, "panel=samsung-lta230an03 device=virtual -o report"), 3,
              "report exists");
}

LVDS_TEST(an_interruption_ends_it_with_a_report) {
  const Shell shell;
  CHECK_HAS(
      shell.ok("lvds-panel selftest --seconds 600 panel=samsung-lta230an03 device=virtual 2>said & "
               "until grep -qs Playing said; do sleep 0.1; done; kill $!; wait $!"),
      "Verdict: interrupted");
}

}  // namespace
}  // namespace lvds::test
