// SPDX-License-Identifier: LGPL-2.1-or-later
// The overlays of lvds-panel export, applied by fdtoverlay. tests/tool/overlays has Linux's trees.
#include "tests/tool/importing.h"

namespace lvds::test {
namespace {

constexpr const char* kPanel =
    "lvds-panel export samsung-lta230an03 --format overlay --base in.dtb ";
constexpr const char* kParts = R"(
    power: reg-a { compatible = "regulator-fixed"; regulator-name = "LCD_3V3"; };
    reg-b { compatible = "regulator-fixed"; regulator-name = "usb"; };
    light: backlight { compatible = "pwm-backlight"; pwms = <&pwm 0 1>; status = "disabled"; };
    pwm: pwm { #pwm-cells = <2>; status = "disabled"; }; )";

std::string ldb(const std::string& name, const std::string& output = "") {
  return cat(
      name, "-lcdif { status = \"disabled\"; port { ", name, "_a: endpoint { remote-endpoint = <&",
      name, "_b>; }; }; }; ", name,
      R"( { compatible = "fsl,imx8mp-ldb"; status = "disabled"; ports { #address-cells = <1>; #size-cells = <0>;
             port@0 { reg = <0>; )",
      name, "_b: endpoint { remote-endpoint = <&", name, "_a>; }; }; ", output, " }; }; ");
}

// Leaves the tree in out.dtb. Returns what the export said.
std::string applied(const Shell& shell, const std::string& command) {
  return shell.ok(command + " -fo a.dtbo 2>&1 && fdtoverlay -i in.dtb -o out.dtb a.dtbo");
}

bool points(const Shell& shell, const std::string& from, const std::string& property,
            const std::string& to) {
  return shell.ok(cat("fdtget out.dtb ", from, ' ', property)) ==
         shell.ok(cat("fdtget out.dtb ", to, " phandle"));
}

bool is_linked(const Shell& shell, const std::string& one, const std::string& other) {
  return points(shell, one, "remote-endpoint", other) &&
         points(shell, other, "remote-endpoint", one);
}

LVDS_TEST(an_overlay_links_and_enables_all_that_the_panel_needs_with_or_without_labels) {
  const Shell shell;
  compile(shell, kParts + ldb("ldb"));
  for (const char* flags : {"", "-@"}) {
    shell.ok(cat("dtc -q ", flags, " -o in.dtb in.dts"));
    CHECK_HAS(applied(shell, kPanel), "its bit clock 546000000 Hz");
    CHECK(is_linked(shell, "/panel-lvds/port/endpoint", "/ldb/ports/port@1/endpoint"));
    CHECK(is_linked(shell, "/ldb-lcdif/port/endpoint", "/ldb/ports/port@0/endpoint"));
    CHECK(points(shell, "/panel-lvds", "power-supply", "/reg-a"));
    CHECK(points(shell, "/panel-lvds", "backlight", "/backlight"));
    CHECK_EQ(shell.ok("fdtget out.dtb /ldb status /ldb-lcdif status /backlight status /pwm status "
                      "/panel-lvds compatible "
                      "/panel-lvds/panel-timing clock-frequency"),
             "okay\nokay\nokay\nokay\nsamsung,lta230an03 panel-lvds\n72000000 78000000 85000000\n");
    CHECK_EQ(shell.ok(cat(kPanel, "2>/dev/null | dtc -o a.dtbo 2>&1")), "");
  }
  applied(shell, "lvds-panel export g133han01 --base in.dtb");
  CHECK(is_linked(shell, "/panel-lvds/ports/port@0/endpoint", "/ldb/ports/port@1/endpoint"));
  CHECK(is_linked(shell, "/panel-lvds/ports/port@1/endpoint", "/ldb/ports/port@2/endpoint"));
  CHECK_EQ(shell.ok("fdtget out.dtb /panel-lvds compatible"), "auo,g133han01 panel-lvds\n");
}

LVDS_TEST(the_tree_keeps_the_whole_profile_for_an_import) {
  const Shell shell;
  compile(shell, ldb("ldb"));
  applied(shell, kPanel);
  const auto rest = [&](const std::string& panel) {
    return shell.ok(cat("lvds-panel modes ", panel, "; lvds-panel show ", panel, " | grep -e -ms"));
  };
  for (const char* source : {"out.dtb", "a.dtbo"}) {
    shell.ok(cat("lvds-panel import ", source, " -fo samsung-lta230an03.panel"));
    CHECK_EQ(rest("./samsung-lta230an03.panel"), rest("samsung-lta230an03"));
  }
}

LVDS_TEST(a_panel_that_the_board_has_is_replaced_and_leaves_its_supply) {
  const Shell shell;
  compile(shell,
          kParts +
              ldb("ldb", "port@2 { reg = <2>; out: endpoint { remote-endpoint = <&in>; }; };") +
              R"(other: reg-c { compatible = "regulator-fixed"; regulator-name = "3v3"; };
      panel { compatible = "innolux,g121i1-l01"; power-supply = <&other>; port { in: endpoint { remote-endpoint = <&out>; }; }; };)");
  CHECK_HAS(applied(shell, kPanel), "takes the place of /panel");
  CHECK(is_linked(shell, "/panel-lvds/port/endpoint", "/ldb/ports/port@2/endpoint"));
  CHECK(points(shell, "/panel-lvds", "power-supply", "/reg-c"));
  CHECK_EQ(shell.ok("fdtget out.dtb /panel status"), "disabled\n");
  // And so is that of an earlier overlay.
  shell.ok("mv out.dtb in.dtb");
  applied(shell, "lvds-panel export cmo-v315b3-ln3 --base in.dtb");
  CHECK(is_linked(shell, "/panel-lvds-1/port/endpoint", "/ldb/ports/port@2/endpoint"));
  CHECK_HAS(shell.ok("lvds-panel import out.dtb"), "V315B3");
}

LVDS_TEST(where_the_tree_leaves_a_choice_an_option_makes_it) {
  const Shell shell;
  compile(shell,
          cat(kParts, ldb("one"), ldb("two"),
              R"(reg-c { compatible = "regulator-fixed"; regulator-name = "panel-12v"; };)"));
  shell.fails(kPanel, 3, "Give --encoder with one of: /one, /two.");
  shell.fails(cat(kPanel, "--encoder two"), 3,
              "Give --supply with none, or one of: /reg-a, /reg-c.");
  shell.fails(cat(kPanel, "--encoder two --supply vcc"), 3, "no supply vcc");
  applied(shell, cat(kPanel, "--encoder two --channel 1 --supply panel-12v --backlight none"));
  CHECK(is_linked(shell, "/panel-lvds/port/endpoint", "/two/ports/port@2/endpoint"));
  CHECK(points(shell, "/panel-lvds", "power-supply", "/reg-c"));
  CHECK_EQ(shell.ok("fdtget -d none out.dtb /one status /panel-lvds backlight"),
           "disabled\nnone\n");
}

LVDS_TEST(a_base_that_cannot_show_the_panel_gets_a_message_and_no_file) {
  const Shell shell;
  for (
      const auto& [nodes, cause] :
      {std::pair{"cpu { };", "it has no LVDS encoder or parallel output"},
       {R"(vop { compatible = "rockchip,rk3568-vop"; }; lvds { compatible = "rockchip,rk3568-lvds"; };)",
        "rockchip,rk3568-lvds, is not one that is known"},
       {R"(dss { compatible = "ti,am625-dss"; };)", "no oldi-transmitters node"},
       {R"(ldb { compatible = "fsl,imx8mp-ldb"; };)", "/ldb is linked to no display controller"},
       {R"(ldb { compatible = "fsl,imx6q-ldb"; fsl,dual-channel; lvds-channel@0 { }; };)",
        "has fsl,dual-channel, which an overlay cannot take away"},
       {R"(a { compatible = "lvds-encoder"; port@1 { reg = <1>; endpoint { remote-endpoint = <&b>; }; }; }; hdmi { port { b: endpoint { }; }; };)",
        "uses each output for something else"}}) {
    compile(shell, nodes);
    shell.fails(cat(kPanel, "-o a.dtso"), 3, cause);
    CHECK(!shell.has("a.dtso"));
  }
  compile(shell, ldb("ldb"));
  shell.fails("lvds-panel export lg-lc320wud --base in.dtb", 3,
              "has 4 ports, but Linux drives only 2");
  shell.fails("lvds-panel export samsung-lsc460hj03 --base in.dtb --bit-depth 10", 3,
              "send 6 or 8 bits");
  shell.fails("lvds-panel export g133han01 --base in.dts", 3, "no compiled device tree");
  shell.fails("lvds-panel export g133han01 --format overlay", 2, "--base BOARD.dtb");
}

LVDS_TEST(a_raspberry_pi_gets_the_lines_of_its_config_txt) {
  const Shell shell;
  shell.write(
      "in.dts",
      R"(/dts-v1/; / { compatible = "raspberrypi,4-model-b"; dpi { compatible = "brcm,bcm2835-dpi"; }; };)");
  const std::string lines =
      shell.ok("dtc -q -o in.dtb in.dts; lvds-panel export samsung-lsc460hj03 --base in.dtb");
  CHECK_HAS(lines,
            "dtoverlay=vc4-kms-dpi-generic\ndtparam=hactive=1920,hfp=88,hsync=44,hbp=148\n"
            "dtparam=vactive=1080,vfp=4,vsync=5,vbp=36\n"
            "dtparam=clock-frequency=148500000,rgb888,hsync-invert,vsync-invert\n");
  CHECK_EQ(shell.ok("lvds-panel export samsung-lsc460hj03 --format config-txt"), lines);
}

}  // namespace
}  // namespace lvds::test
