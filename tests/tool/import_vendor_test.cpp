// SPDX-License-Identifier: LGPL-2.1-or-later
// Device trees that name their panel, vendors' bindings, and device-tree source.
#include "tests/tool/importing.h"

namespace lvds::test {
namespace {

constexpr const char* kWxga =
    "clock-frequency = <71000000>; hactive = <1280>; vactive = <800>;"
    "hfront-porch = <18>; hsync-len = <10>; hback-porch = <100>;"
    "vfront-porch = <6>; vsync-len = <2>; vback-porch = <8>;";

std::string full_hd(const char* hz) {
  return cat("clock-frequency = <", hz,
             ">; hactive = <1920>; vactive = <1080>;"
             "hfront-porch = <48>; hsync-len = <32>; hback-porch = <80>;"
             "vfront-porch = <3>; vsync-len = <5>; vback-porch = <23>;");
}

std::string delays(const Shell& shell) {
  return shell.ok("sed -n '/^.power/,$s/ = /=/p' my.panel | sort | xargs");
}

}  // namespace

LVDS_TEST(a_named_panel_has_the_figures_of_linux) {
  const Shell shell;
  compile(shell, R"(panel { compatible = "acme,lcd", "innolux,g121i1-l01"; };)");
  const Parsed shown = imported(shell, "in.dtb");
  CHECK_EQ(mode_text(shown), "1 71000000 1280 80 1 79 800 11 1 11");
  CHECK_EQ(link_text(shell), "1 6");
  CHECK_EQ(shown["$.clock-hz.*"], "67450000 71000000 74550000");
  CHECK_EQ(shown["$.h-total.*"], "1360 1440 1600");
  CHECK_EQ(shown["$.bands[0].v-total.*"], "810 823 1000");
  CHECK_EQ(delays(shell), "backlight-to-data-off-ms=20 data-to-backlight-ms=200\n");
  CHECK_EQ(shell.ok("lvds-panel import in.dtb --list"),
           "/panel  enabled  acme,lcd innolux,g121i1-l01\n");

  compile(shell,
          R"(panel { compatible = "acme,lcd"; }; panel-vdd { compatible = "regulator-fixed"; };)");
  shell.fails("lvds-panel import in.dtb", 3, "no timing, and acme,lcd is none of the LVDS panels");
  compile(shell, R"(touchpanel { compatible = "acme,touch"; }; lcd { compatible = "acme,lcd"; };)");
  shell.fails("lvds-panel import in.dtb", 3, "no timing, and acme,lcd is none of the LVDS panels");
  compile(shell, R"(a { compatible = "auo,g185han01"; }; b { compatible = "auo,g185han01"; };)");
  CHECK_HAS(said(shell, "in.dtb"), "This is /a. --node takes another: /b.");
  CHECK_EQ(link_text(shell), "2 8 vesa");
}

LVDS_TEST(a_named_panels_own_timing_keeps_the_limits_that_it_is_in) {
  const Shell shell;
  const auto with_sync = [&](int sync) {
    compile(shell,
            cat(R"(panel { compatible = "auo,g101evn010"; panel-timing {)", kWxga,
                "}; }; }; &{/panel/panel-timing} { vsync-len = <8>; hsync-len = <", sync, ">;"));
    return imported(shell, "in.dtb");
  };
  const Parsed inside = with_sync(40);
  CHECK_EQ(mode_text(inside), "1 71000000 1280 18 40 100 800 6 8 8");
  CHECK_EQ(inside["$.h-total.*"], "1336 1438 2559");
  CHECK_EQ(link_text(shell), "1 6");
  CHECK_EQ(with_sync(10)["$.h-total.*"], "1408 1408 1408");
  CHECK_EQ(link_text(shell), "1 6");
}

LVDS_TEST(the_encoder_says_how_a_named_panel_is_wired) {
  const Shell shell;
  compile(shell, R"(
      ldb { fsl,dual-channel; lvds-channel@0 { fsl,data-mapping = "jeida"; fsl,data-width = <24>;
            port@4 { out: endpoint {}; }; }; };
      other { fsl,data-mapping = "spwg"; };
      panel { compatible = "auo,g101evn010"; port { endpoint { remote-endpoint = <&out>; }; }; };)");
  CHECK_HAS(said(shell, "in.dtb"),
            "has 8 bits, which is used. The encoder or Linux's table has 6 bits");
  CHECK_EQ(link_text(shell), "2 8 jeida");
  compile(shell, R"(
      ldb { fsl,dual-channel; lvds-channel@0 { fsl,data-mapping = "jeida"; fsl,panel = <&p>; }; };
      p: panel { compatible = "auo,g121ean01"; };)");
  said(shell, "in.dtb");
  CHECK_EQ(link_text(shell), "2 8 jeida");
}

LVDS_TEST(a_dual_link_is_found_on_the_encoder) {
  const Shell shell;
  // As Toradex's overlays have it.
  shell.write("in.dts", cat("/dts-v1/; /plugin/; &ldb { fsl,dual-channel; };"
                            "&lvds_channel0 { fsl,data-mapping = \"jeida\"; };"
                            "&panel_lvds { panel-timing {",
                            full_hd("138500000"), "}; };"));
  shell.ok("dtc -q -o in.dtbo in.dts");
  for (const char* file : {"in.dtbo", "in.dts"}) {
    CHECK_EQ(imported(shell, file)["$.clock-hz.typical"], "69250000");
    CHECK_EQ(link_text(shell), "2 8? jeida");
  }
  compile(shell, cat("ldb { split-mode; lvds-channel@0 { display-timings { a {",
                     full_hd("138500000"), "}; }; }; };"));
  CHECK_EQ(imported(shell, "in.dtb")["$.clock-hz.typical"], "69250000");
  const auto rockchip = [&](const char* property) {
    compile(shell, cat("lvds { ", property,
                       " ports { port@1 { out: endpoint {}; }; }; };"
                       "panel { bus-format = <0x1011>; display-timings { a {",
                       full_hd("149000000"),
                       "}; }; port { endpoint { remote-endpoint = <&out>; }; }; };"));
    return imported(shell, "in.dtb")["$.clock-hz.typical"];
  };
  CHECK_EQ(rockchip("rockchip,link-type = \"dual-link-even-odd-pixels\";"), "74500000");
  CHECK_EQ(link_text(shell), "2 8 vesa");
  CHECK_EQ(rockchip("rockchip,output = \"duallvds\";"), "74500000");
  CHECK_EQ(rockchip(""), "149000000");
  CHECK_EQ(link_text(shell), "1? 8 vesa");
  CHECK_HAS(said(shell, "in.dtb"),
            "149 MHz is more than most panels take on one. If it is dual-channel, give --ports 2.");
}

LVDS_TEST(vendors_state_the_depth_and_the_mapping) {
  struct Row {
    const char* properties;
    const char* in_timing;
    const char* link;
  };
  const Shell shell;
  for (const Row& row : std::vector<Row>{
           {"compatible = \"simple-panel\"; bus-format = <0x1010>;", "", "1 6"},
           {"bus-format = <0x1012>;", "", "1 8 jeida"},
           {"", "screen-type = <2>; lvds-format = <1>; out-face = <0x21>;", "1 6 jeida"},
           {"", "screen-type = <3>; lvds-format = <0>; out-face = <0>;", "2 8 vesa"},
           {"compatible = \"panel-dpi\"; bus-format = <0x1009>;", "", "1 6"},
           {"data-mapping = \"rgb24\";", "", "1 8 vesa jeida?"},
           {"interface-pix-fmt = \"lvds666\";", "", "1 6"},
           {"bus-width = <18>;", "", "1 6"},
           {"ti,lvds-bpp = <24>; ti,lvds-format = <1>; ti,lvds-channels = <2>;", "", "2 8 jeida"},
           {"ti,lvds-bpp = <24>; ti,lvds-format = <2>; ti,lvds-channels = <1>;", "", "1 8 vesa"},
           {"", "", "1 8? vesa jeida?"}}) {
    context(cat(row.properties, row.in_timing));
    compile(shell, cat("panel { ", row.properties, " display-timings { a {", row.in_timing, kWxga,
                       "}; }; };"));
    const std::string text = said(shell, "in.dtb");
    const std::string link = row.link;
    CHECK_EQ(link_text(shell), link);
    CHECK_EQ(text.find("--bit-depth sets") != text.npos, link.find("8?") != link.npos);
    CHECK_EQ(text.find("--mapping sets") != text.npos, link.ends_with('?'));
  }
  CHECK(said(shell, "in.dtb --bit-depth 10 --mapping jeida").find("sets") == std::string::npos);
  CHECK_EQ(link_text(shell), "1 10 jeida");
  compile(shell, cat("panel { panel-timing { swap-rg = <0>; swap-rb = <1>;", kWxga, "}; };"));
  CHECK_HAS(said(shell, "in.dtb"), "The timing has swap-rb");
  compile(shell, cat("panel { bus-format = <0x2006>; panel-timing {", kWxga, "}; };"));
  shell.fails("lvds-panel import in.dtb", 3,
              "bus-format = <0x2006> is no LVDS or parallel RGB format");
}

LVDS_TEST(rockchips_delays_carry_over) {
  const Shell shell;
  compile(shell,
          cat("panel { prepare-delay-ms = <21>; enable-delay-ms = <22>; disable-delay-ms = <23>;"
              "unprepare-delay-ms = <24>; panel-timing {",
              kWxga, "}; };"));
  imported(shell, "in.dtb");
  CHECK_EQ(
      delays(shell),
      "backlight-to-data-off-ms=23 data-to-backlight-ms=22 off-time-ms=24 vdd-to-data-ms=21\n");
}

LVDS_TEST(allwinners_node_imports) {
  const Shell shell;
  compile(
      shell,
      "lcd1 { lcd_used = <0>; lcd_x = <800>; };"
      "lcd0 { lcd_used = <1>; lcd_if = <3>; lcd_x = <1280>; lcd_y = <800>; lcd_dclk_freq = <69>;"
      "lcd_ht = <1416>; lcd_hbp = <72>; lcd_hspw = <8>; lcd_vt = <816>; lcd_vbp = <10>;"
      "lcd_vspw = <2>; lcd_lvds_if = <0>; lcd_lvds_colordepth = <1>; lcd_lvds_mode = <0>; };");
  CHECK_EQ(mode_text(imported(shell, "in.dtb")), "1 69000000 1280 64 8 64 800 6 2 8");
  CHECK_EQ(link_text(shell), "1 6 vesa");
}

LVDS_TEST(source_is_compiled_with_its_includes) {
  const Shell shell;
  shell.write("linux/include/dt-bindings/acme.h", "#define ACME_FORMAT(n) (0x1000 + (n))\n");
  shell.write("linux/arch/dts/soc.dtsi", cat("/ { lcd: panel { panel-timing {", kWxga, "}; }; };"));
  shell.write("linux/arch/dts/board.dts",
              "/dts-v1/;\n#include <dt-bindings/acme.h>\n#include \"soc.dtsi\"\n"
              "&lcd { bus-format = <ACME_FORMAT(0x12)>; };\n");
  CHECK_EQ(mode_text(imported(shell, "linux/arch/dts/board.dts")),
           "1 71000000 1280 18 10 100 800 6 2 8");
  CHECK_EQ(link_text(shell), "1 8 jeida");
  shell.write("linux/arch/dts/kit.dts", "#include \"board.dts\"\n");
  CHECK_EQ(imported(shell, "linux/arch/dts/kit.dts")["$.mappings[*]"], "jeida");
  shell.ok("cp linux/arch/dts/board.dts .");
  shell.fails("lvds-panel import board.dts", 3,
              "Not found, and so not read: dt-bindings/acme.h, soc.dtsi.");
  imported(shell, "board.dts --include linux:linux/arch/dts");
  CHECK_EQ(link_text(shell), "1 8 jeida");
}

LVDS_TEST(a_part_of_a_tree_imports_without_the_rest) {
  const Shell shell;
  for (const std::string& text :
       {cat("/ {\n display-timings { native-mode = <&t>; t: timing0 { screen-type = <SCREEN_LVDS>;"
            "lvds-format = <LVDS_8BIT_2>; out-face = <OUT_D888_P666>; color-mode = <COLOR_RGB>;",
            kWxga, "}; }; };"),
        cat("/* a < b */\nlcd: panel {\n#address-cells = <1>;\nbacklight = <&lamp>; label = "
            "\"<A>\";"
            "enable-gpios = <&gpio5 RK_PC1\n(GPIO_ACTIVE_HIGH >> 0)>; data-mapping = \"jeida-18\";"
            "panel-timing {",
            kWxga, "}; };"),
        cat("#include <dt-bindings/gpio/gpio.h>\r\n&{/panel} { data-mapping = \"jeida-18\";"
            "panel-timing {",
            kWxga, "}; };\r\n")}) {
    context(text);
    shell.write("part.dtsi", text);
    CHECK_EQ(mode_text(imported(shell, "part.dtsi")), "1 71000000 1280 18 10 100 800 6 2 8");
    CHECK_EQ(link_text(shell), "1 6 jeida");
  }
}

LVDS_TEST(a_timing_imports_as_it_is_pasted_from_a_guide) {
  const Shell shell;
  for (const std::string& text :
       {std::string(kWxga), cat("timing0: hsd100 {", kWxga, "}; // the panel's"),
        cat("timings: display-timings { a {", kWxga,
            "}; };\n&screen { display-timings = <&timings>; };")}) {
    context(text);
    shell.write("part.txt", text);
    CHECK_EQ(mode_text(imported(shell, "part.txt")), "1 71000000 1280 18 10 100 800 6 2 8");
  }
}

LVDS_TEST(source_that_cannot_be_compiled_is_refused_with_the_cause) {
  const Shell shell;
  shell.write("in.dts", "/dts-v1/;\n/ {\n a = <1>\n};\n");
  shell.fails("lvds-panel import in.dts", 3, "dtc cannot compile in.dts: Error: in.dts:4");
  shell.fails("tool=$(command -v lvds-panel); PATH=/none $tool import in.dts", 3,
              "Install device-tree-compiler");
  shell.write("in.dts", "/dts-v1/;\n#include \"in.dts\"\n");
  shell.fails("lvds-panel import in.dts", 3, "cpp cannot compile in.dts");
  shell.write("in.dts", cat("panel { bus-format = <ACME_BUS>; panel-timing {", kWxga, "}; };"));
  shell.fails("lvds-panel import in.dts", 3, "is no LVDS or parallel RGB format");
  std::string many;
  for (int i = 0; i < 65; ++i) many += cat("p", i, " { compatible = \"panel-lvds\"; };");
  compile(shell, many);
  shell.fails("lvds-panel import in.dtb", 3, "more than 64 panels");
}

}  // namespace lvds::test
