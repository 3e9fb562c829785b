// SPDX-License-Identifier: LGPL-2.1-or-later
// Sources that are easy to misread: each gives its right value, or says why it cannot.
#include "tests/support/pipeline.h"
#include "tests/tool/importing.h"

namespace lvds::test {
namespace {

constexpr const char* kWxga =
    "clock-frequency = <70000000>; hactive = <1280>; hfront-porch = <50>; hsync-len = <20>; "
    "hback-porch = <70>; vactive = <800>; vfront-porch = <6>; vsync-len = <4>; vback-porch = <12>;";
constexpr const char* kWxgaMode = "1 70000000 1280 50 20 70 800 6 4 12";
constexpr const char* kOverlay = "/dts-v1/; /plugin/; ";

std::string timing() { return cat("panel-timing { ", kWxga, " }; "); }

LVDS_TEST(a_panel_with_another_interface_is_named_as_such) {
  const Shell shell;
  for (const auto& [byte, name] :
       {std::pair{0x95, "DisplayPort (eDP)"}, {0xA2, "HDMI"}, {0x90, ""}}) {
    shell.write("edid.bin", edid({{20, byte}}));
    const std::string text = said(shell, "edid.bin");
    CHECK_EQ(text.find(cat("the interface is ", name)) != text.npos, *name != 0);
  }
  for (const auto& [source, name] :
       {std::pair{cat("&dsi0 { panel@0 { compatible = \"acme,a\"; ", timing(), "}; };"),
                  "MIPI DSI"},
        {cat("&{/} { panel { compatible = \"simple-panel-dsi\"; ", timing(), "}; };"), "MIPI DSI"},
        {cat("&{/} { panel { compatible = \"simple-panel\"; ", timing(),
             "}; }; &edp { status = \"okay\"; };"),
         "eDP"},
        {cat("&{/} { display-timings { t { screen-type = <SCREEN_EDP>; ", kWxga, " }; }; };"),
         "eDP"},
        {cat("&{/} { panel { compatible = \"panel-lvds\"; ", timing(),
             "}; }; &dsi { status = \"okay\"; };"),
         ""},
        {cat("&{/} { panel { compatible = \"simple-panel\"; ", timing(),
             "}; }; &lvds { status = \"okay\"; };"),
         ""}}) {
    context(source);
    shell.write("in.dtso", kOverlay + source);
    const std::string text = said(shell, "in.dtso");
    CHECK_EQ(text.find(cat("the interface is ", name)) != text.npos, *name != 0);
  }
}

// By the lane table of Rockchip's rk_fb.h.
LVDS_TEST(rockchips_lvds_format_gives_the_lanes_whatever_is_dithered) {
  const Shell shell;
  for (const auto& [format, face, link] : {std::tuple{"8BIT_1", "D888_P666", "1 8 vesa"},
                                           {"8BIT_2", "P888", "1 8 jeida"},
                                           {"8BIT_3", "P888", "1 6"},
                                           {"10BIT_1", "P888", "1 10 vesa"},
                                           {"10BIT_2", "P888", "1 10 jeida"}}) {
    shell.write("in.dtsi",
                cat("/ { display-timings { t { screen-type = <SCREEN_LVDS>; lvds-format = <LVDS_",
                    format, ">; out-face = <OUT_", face, ">; ", kWxga, " }; }; };"));
    said(shell, "in.dtsi");
    CHECK_EQ(link_text(shell), link);
  }
}

LVDS_TEST(an_overlays_later_fragments_override_its_earlier_ones) {
  const Shell shell;
  const std::string first =
      cat("compatible = \"panel-lvds\"; data-mapping = \"jeida-24\"; ", timing());
  const std::string second =
      "data-mapping = \"vesa-24\"; panel-timing { clock-frequency = <72000000>; };";
  for (const std::string& fragments :
       {cat("&panel { ", first, " }; &panel { ", second, " };"),
        cat("&{/panel} { ", first, " }; &{/panel} { ", second, " };"),
        cat("/ { fragment@0 { target-path = \"/\"; __overlay__ { p: panel { ", first,
            " }; }; }; fragment@1 { target = <&p>; __overlay__ { ", second, " }; }; };")}) {
    context(fragments);
    shell.write("in.dtso", kOverlay + fragments);
    shell.ok("dtc -q -@ -o in.dtbo in.dtso");
    for (const char* file : {"in.dtso", "in.dtbo"}) {
      CHECK_EQ(imported(shell, file)["$.default-mode.clock-hz"], "72000000");
      CHECK_EQ(link_text(shell), "1 8 vesa");
    }
  }
}

LVDS_TEST(only_the_channel_that_is_linked_gives_the_format) {
  const Shell shell;
  for (const char* status : {"disabled", "okay"}) {
    shell.write("in.dtso", cat(kOverlay, "&{/} { panel { compatible = \"simple-panel\"; ", timing(),
                               R"(port { a: endpoint { remote-endpoint = <&b>; }; }; }; };
        &ldb { lvds-channel@0 { fsl,data-mapping = "jeida"; fsl,data-width = <24>;
                                port@4 { b: endpoint { remote-endpoint = <&a>; }; }; };
               lvds-channel@1 { fsl,data-mapping = "spwg"; fsl,data-width = <18>; status = ")",
                               status, "\"; }; };"));
    said(shell, "in.dtso");
    CHECK_EQ(link_text(shell), "1 8 jeida");
  }
}

LVDS_TEST(each_entry_of_display_timings_can_be_had) {
  const Shell shell;
  compile(
      shell,
      cat("panel { display-timings { native-mode = <&small>; wide { ", kWxga, " }; small: small { ",
          "clock-frequency = <33000000>; hactive = <800>; hfront-porch = <40>; hsync-len = <48>; "
          "hback-porch = <88>; "
          "vactive = <480>; vfront-porch = <13>; vsync-len = <3>; vback-porch = <32>; }; }; };"));
  CHECK_HAS(said(shell, "in.dtb"), "--node takes another: /panel/display-timings/wide");
  CHECK_EQ(imported(shell, "in.dtb")["$.default-mode.width"], "800");
  CHECK_EQ(mode_text(imported(shell, "in.dtb --node wide")), kWxgaMode);
  CHECK_HAS(shell.ok("lvds-panel import in.dtb --list"), "/panel/display-timings/small");
}

LVDS_TEST(the_edid_in_a_scaler_boards_file_is_not_taken_for_its_panel) {
  const Shell shell;
  shell.write("edid.bin", edid());
  shell.ok(
      "(echo '/* a board */'; xxd -i edid.bin) >plain.h; (echo '#define _PANEL_DH_TOTAL 1340'; cat "
      "plain.h) >scaler.h");
  CHECK_HAS(said(shell, "plain.h"), "those of the EDID at line 3");
  shell.fails("lvds-panel import scaler.h", 3,
              "scaler board's file, whose EDID describes its HDMI");
}

LVDS_TEST(a_doubtful_size_in_mm_does_not_squeeze_the_picture) {
  const Shell shell;
  const auto lights_its_corner = [&](const std::string& panel, const std::string& size) {
    CHECK_EQ(Pipeline(cat("videotestsrc pattern=white num-buffers=1 ! video/x-raw,", size,
                          " ! lvdssink sync=false device=virtual panel=", panel,
                          " snapshot=", shell.path("s.png")))
                 .run(),
             "");
    return Png(shell.path("s.png")).at(0, 0) != 0;
  };
  CHECK(lights_its_corner("t215hvn01", "width=1920,height=1080"));
  CHECK(lights_its_corner("ltn101al03", "width=1280,height=800"));
  compile(shell, cat("panel { width-mm = <228>; height-mm = <128>; ", timing(), "};"));
  said(shell, "in.dtb");
  CHECK(lights_its_corner(shell.path("my.panel"), "width=1280,height=800"));
  // These really are oblong.
  shell.ok("sed -i 's/<1280>/<1024>/; s/<800>/<600>/; s/<228>/<154>/; s/<128>/<86>/' in.dts");
  said(shell, "in.dts");
  CHECK(!lights_its_corner(shell.path("my.panel"), "width=1024,height=600"));
}

LVDS_TEST(a_narrow_panel_has_one_port_at_any_clock) {
  const Shell shell;
  shell.write(
      "in.txt",
      "x:1024,y:768,depth:18,pclk_khz:100000,le:799,ri:260,up:15,lo:16,hs:1,vs:1,sync:3,vmode:0");
  CHECK_EQ(mode_text(imported(shell, "in.txt")), "1 100000000 1024 260 1 799 768 16 1 15");
}

LVDS_TEST(a_raspberry_pis_dtparam_lines_are_read) {
  const Shell shell;
  shell.write(
      "config.txt",
      "dtparam=audio=on\n#dtoverlay=vc4-kms-dpi-generic,hactive=1\n"
      "dtoverlay=vc4-kms-dpi-generic,hactive=1280,hfp=50\ndtparam=hsync=20,hbp=70 # a remark\n\n"
      "dtparam=vactive=800,vfp=6,vsync=4,vbp=12\ndtparam=clock-frequency=70000000,rgb888,vsync-"
      "invert\n"
      "dtoverlay=another\ndtparam=hactive=640\n");
  CHECK_EQ(mode_text(imported(shell, "config.txt")), kWxgaMode);
  CHECK_HAS(shell.read("my.panel"), "bits = 8\n");
  CHECK_HAS(shell.read("my.panel"), "hsync-active = high\nvsync-active = low\n");
  shell.write("config.txt", "dtoverlay=vc4-kms-dpi-generic,hfp=wide\n");
  shell.fails("lvds-panel import config.txt", 3, "Check the figures");
}

LVDS_TEST(amlogics_nodes_are_read_with_their_ranges_and_delays) {
  const Shell shell;
  const std::string figures =
      "basic_setting = <1920 1080 2200 1125 10 16 9>; range_setting = <2120 2650 1120 1480 "
      "120000000 160000000>; "
      "lcd_timing = <44 148 0 5 30 1>; clk_attr = <2 0 1 0>; ";
  compile(shell,
          cat("lcd { compatible = \"amlogic, lcd-tl1\"; vbyone_0 { interface = \"vbyone\"; ",
              figures, "}; lvds_0 { interface = \"lvds\"; lvds_attr = <0 1 0 0 0>; ", figures,
              "power_on_step = <0 0 1 20  2 0 0 0  0xff 0 0 0>; power_off_step = <2 0 0 10  0 0 0 "
              "1500  0xff 0 0 0>; }; };"));
  CHECK_EQ(mode_text(imported(shell, "in.dtb")), "2 74250000 1920 44 22 74 1080 10 5 30");
  CHECK_EQ(link_text(shell), "2 10 jeida");
  for (const char* line : {"clock-mhz = 60 / 74.25 / 80", "h-total = 1060 / 1100 / 1325",
                           "v-total = 1120 / 1125 / 1480", "vsync-active = high",
                           "vdd-to-data-ms = 20", "off-time-ms = 1500"})
    CHECK_HAS(shell.read("my.panel"), line);
  CHECK_HAS(said(shell, "in.dtb --node vbyone_0"), "the interface is vbyone");
  compile(shell, "lcd { lvds_0 { basic_setting = <1920 1080>; }; };");
  shell.fails("lvds-panel import in.dtb", 3, "basic_setting must have 5 numbers");
}

LVDS_TEST(a_boards_source_is_read_without_its_socs) {
  const Shell shell;
  shell.write("in.dts", cat("/dts-v1/;\n#include \"soc.dtsi\"\n/delete-node/ &unused;\n"
                            "/ { aliases { serial0 = &uart1; mmc0 = &{/soc/mmc}; }; chosen { "
                            "stdout-path = &uart1; };\n"
                            "led {\n function = LED_FUNCTION_STATUS; };\n"
                            "panel { ",
                            timing(), "}; };\nserial: &uart1 { status = \"okay\"; };\n"));
  CHECK_EQ(mode_text(imported(shell, "in.dts")), kWxgaMode);
  shell.ok("echo 'broken {' >>in.dts");
  shell.fails("lvds-panel import in.dts", 3, "It includes soc.dtsi, which was not found");
}

LVDS_TEST(a_source_may_be_piped_in) {
  const Shell shell;
  shell.write("mode", "Modeline \"a\" 70 1280 1330 1350 1420 800 806 810 822\n");
  compile(shell, cat("panel { ", timing(), "};"));
  for (const char* command :
       {"cat mode | lvds-panel import -", "cat in.dtb | lvds-panel import /dev/stdin",
        "lvds-panel import - <in.dts", "bash -c 'lvds-panel import <(cat mode)'"}) {
    context(command);
    CHECK_EQ(
        mode_text(Parsed(shell.ok(cat(command, " >my.panel; lvds-panel show my.panel --json")))),
        kWxgaMode);
  }
  shell.fails("lvds-panel import - </dev/null", 3, "holds no device tree");
  shell.fails("lvds-panel import - </dev/zero", 3, "larger than 1 MB");
}

}  // namespace
}  // namespace lvds::test
