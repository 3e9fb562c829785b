// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel import and export. Trees are compiled by dtc.
#include "tests/tool/importing.h"

namespace lvds::test {
namespace {

constexpr const char* kXga =
    "clock-frequency = <65000000>; hactive = <1024>; vactive = <768>;"
    "hfront-porch = <20>; hsync-len = <136>; hback-porch = <160>;"
    "vfront-porch = <3>; vsync-len = <6>; vback-porch = <29>;";
constexpr const char* kFullHd =
    "clock-frequency = <148500000>; hactive = <1920>; vactive = <1080>;"
    "hfront-porch = <88>; hsync-len = <44>; hback-porch = <148>;"
    "vfront-porch = <4>; vsync-len = <5>; vback-porch = <36>;";
constexpr const char* kRanges =
    "clock-frequency = <51200000>; hactive = <1024>; vactive = <600>;"
    "hfront-porch = <16 160 216>; hsync-len = <1 60 140>; hback-porch = <100>;"
    "vfront-porch = <1 12 127>; vsync-len = <1 10 20>; vback-porch = <13>;";

std::string node(const std::string& name, const std::string& properties, const std::string& timing,
                 const std::string& children = "") {
  return cat(name, " { compatible = \"acme,lcd\", \"panel-lvds\"; ", properties, " panel-timing { ",
             timing, " }; ", children, " };");
}

}  // namespace

LVDS_TEST(device_tree_panels_import_and_play) {
  struct Row {
    std::string node;
    const char* mode;
    const char* link;
  };
  const char* dual =
      "ports { port@0 { dual-lvds-odd-pixels; }; port@1 { dual-lvds-even-pixels; }; };";
  const Shell shell;
  for (const Row& row : std::vector<Row>{
           {node("p", "data-mapping = \"jeida-18\";", kXga),
            "1 65000000 1024 20 136 160 768 3 6 29", "6 jeida"},
           {node("p", "data-mapping = \"vesa-24\";", kFullHd, dual),
            "2 74250000 1920 44 22 74 1080 4 5 36", "8 vesa"},
           {node("p", "data-mapping = \"jeida-30\";", kRanges),
            "1 51200000 1024 160 60 100 600 12 10 13", "10 jeida"},
           {cat("ldb { fsl,dual-channel; lvds-channel@0 { fsl,data-mapping = \"spwg\"; "
                "fsl,data-width = <24>;"
                "display-timings { native-mode = <&b>; a { ",
                kXga, " }; b: b { ", kFullHd, " }; }; }; };"),
            "2 74250000 1920 44 22 74 1080 4 5 36", "8 vesa"},
       }) {
    context(row.mode);
    compile(shell, row.node);
    const Parsed shown = imported(shell, "in.dtb");
    CHECK_EQ(mode_text(shown), row.mode);
    CHECK_EQ(cat(shown["$.bits[*]"], ' ', shown["$.mappings[*]"]), row.link);
    shell.ok(
        "gst-launch-1.0 videotestsrc num-buffers=1 pattern=red ! video/x-raw,format=RGB ! "
        "lvdssink sync=false panel=my.panel device=virtual snapshot=panel.png");
    CHECK_EQ(Png(shell.path("panel.png")).at(512, 300), 0xFF0000);
  }
}

LVDS_TEST(ranges_become_limits_and_the_rest_notes) {
  const Shell shell;
  compile(
      shell,
      node("p",
           "data-mirror; rotation = <180>; width-mm = <304>; height-mm = <228>; label = \"a\\n[b] "
           "#c\";",
           "clock-frequency = <50000000 65000000 80000000>; hactive = <1024>; vactive = <768>;"
           "hfront-porch = <88>; hsync-len = <64>; hback-porch = <96 168 200>; hsync-active = <1>;"
           "vfront-porch = <13>; vsync-len = <13>; vback-porch = <3 12 74>;"));
  const Parsed shown = imported(shell, "in.dtb");
  CHECK_EQ(mode_text(shown), "1 65000000 1024 88 64 168 768 13 13 12");
  CHECK_EQ(shown["$.h-total.*"], "1272 1344 1376");
  CHECK_EQ(shown["$.bands[0].v-total.*"], "797 806 868");
  CHECK_EQ(shown["$.default-mode.hsync-active"], "high");
  CHECK_EQ(shown["$.description"], "a [b]  c");
  for (const char* line :
       {"width-mm = 304\n", "bits = 8 (assumed)\n", "data-mirror = yes", "180 degrees"}) {
    CHECK_HAS(shell.read("my.panel"), line);
  }
  CHECK_EQ(mode_text(imported(shell, "in.dtb --ports 2")), "2 32500000 1024 44 32 84 768 13 13 12");
}

LVDS_TEST(one_of_several_panels_is_chosen_or_asked_for) {
  const Shell shell;
  compile(shell,
          node("a", "", kXga) + "bus { status = \"disabled\"; " + node("b", "", kRanges) + " };");
  CHECK_EQ(imported(shell, "in.dtb")["$.height"], "768");
  CHECK_EQ(imported(shell, "in.dtb --node /bus/b")["$.height"], "600");
  CHECK_EQ(Parsed(shell.ok("lvds-panel import in.dtb --list --json"))["$[*].enabled"],
           "true false");
  shell.fails("lvds-panel import in.dtb --node c", 3,
              "has no panel at c. Give --node with one of: /a, /bus/b.");
  compile(shell, node("a", "", kXga) + node("b", "", kRanges));
  shell.fails("lvds-panel import in.dtb", 3, "has several panels");
  CHECK_EQ(imported(shell, "in.dtb --node b")["$.height"], "600");
}

LVDS_TEST(unusable_trees_are_refused_with_the_cause) {
  const Shell shell;
  const auto changed = [](const char* property) {
    return cat(node("p", "", kXga), "}; &{/p/panel-timing} { ", property);
  };
  for (const auto& [nodes, cause] : std::map<std::string, std::string>{
           {"", "has no panel: no node has a timing"},
           {"p { compatible = \"panel-lvds\"; };", "node /p: the node has no panel-timing"},
           {node("p", "data-mapping = \"vesa-12\";", kXga), "the data-mapping is unknown"},
           {changed("/delete-property/ hactive;"), "hactive must be one cell"},
           {changed("hsync-len = <9 5 7>;"), "hsync-len must be one cell"},
           {changed("interlaced;"), "the timing is interlaced"},
           {changed("hactive = <0xffffffff>;"), "describes no panel that can be driven: width"},
           {changed("clock-frequency = <0>;"), "clock-mhz = 0"},
       }) {
    compile(shell, nodes);
    shell.fails("lvds-panel import in.dtb -o my.panel", 3, cause);
    CHECK(!shell.has("my.panel"));
  }
  shell.fails("head -c -9 in.dtb >cut.dtb; lvds-panel import cut.dtb", 3,
              "cut.dtb is a damaged device tree");
  shell.write("loop.dts", "/dts-v1/; / { a = <1>; };");
  // The first property's length becomes -12.
  shell.fails(R"(dtc -o loop.dtb loop.dts; printf '\377\377\377\364' | )"
              "dd of=loop.dtb bs=1 seek=68 conv=notrunc status=none; lvds-panel import loop.dtb",
              3, "longer than the file");
  shell.fails("lvds-panel import .", 3, "is no device tree");
  shell.fails("lvds-panel import /dev/zero", 3, "not a regular file");
}

LVDS_TEST(the_running_system_is_read_from_sysfs) {
  const Shell shell;
  shell.write("root/sys/class/drm/card0-HDMI-A-1/edid", edid());
  shell.write("root/sys/class/drm/card0-DSI-1/edid", "");
  shell.fails("lvds-panel import --root root", 3, "This system has neither");
  shell.write("root/sys/class/drm/card0-LVDS-1/edid", edid());
  CHECK_EQ(imported(shell, "--root root")["$.width"], "1920");

  // The kernel shows each property as a file of its bytes.
  const std::string tree = "root/sys/firmware/devicetree/base/";
  shell.write(tree + "compatible", std::string("acme,board\0", 11));
  shell.write(tree + "lcd/compatible", std::string("acme,lcd\0panel-lvds\0", 20));
  for (const auto& [name, value] : std::map<std::string, uint32_t>{{"clock-frequency", 30'000'000},
                                                                   {"hactive", 800},
                                                                   {"hfront-porch", 40},
                                                                   {"hsync-len", 48},
                                                                   {"hback-porch", 41},
                                                                   {"vactive", 480},
                                                                   {"vfront-porch", 13},
                                                                   {"vsync-len", 3},
                                                                   {"vback-porch", 29}}) {
    const uint32_t cell = GUINT32_TO_BE(value);
    shell.write(cat(tree, "lcd/panel-timing/", name), {reinterpret_cast<const char*>(&cell), 4});
  }
  CHECK_EQ(mode_text(imported(shell, "--root root")), "1 30000000 800 40 48 41 480 13 3 29");
  // A real tree has thousands of properties, and a board little memory.
  for (int i = 0; i < 2000; ++i) shell.write(cat(tree, "soc/property-", i), "okay");
  CHECK_HAS(shell.ok("ulimit -d 100000; lvds-panel import --root root"), "width = 800");
  // 929 pixels do not divide between two ports.
  CHECK_EQ(imported(shell, tree + " --ports 2")["$.h-total.typical"], "465");
  CHECK_HAS(shell.read("my.panel"), "The line was lengthened");
}

LVDS_TEST(an_edid_imports_as_bytes_or_hex) {
  const Shell shell;
  shell.write("edid.bin", edid() + std::string(128, '\2'));
  shell.ok(
      "{ echo 'EDID:'; od -An -v -tx1 edid.bin; echo 'BACKLIGHT: 15'; } | sed 's/$/\\r/' "
      ">edid.txt");
  for (const char* file : {"edid.bin", "edid.txt"}) {
    const Parsed shown = imported(shell, file);
    CHECK_EQ(mode_text(shown), "2 74250000 1920 44 22 74 1080 4 5 36");
    CHECK_EQ(shown["$.description"], "ACM LCD  7");
    for (const char* line :
         {"ports = 2 (assumed)\n", "bits = 6\n", "hsync-active = high\n", "vsync-active = low\n",
          "width-mm = 476\nheight-mm = 268\n", "gamma = 2.2\nred = 0.64 0.33\ngreen = 0.3 0.6\n"}) {
      CHECK_HAS(shell.read("my.panel"), line);
    }
  }
  // The top bits of all four porch and sync figures, with blanking to hold them.
  shell.write("wide.bin", edid({{58, 0x74}, {60, 0x60}, {65, 0x55}}));
  CHECK_EQ(mode_text(imported(shell, "wide.bin --ports 1")),
           "1 148500000 1920 344 300 404 1080 20 21 55");
}

LVDS_TEST(a_damaged_edid_is_refused) {
  const Shell shell;
  std::string flipped = edid();
  flipped[60] ^= 1;
  for (const auto& [bytes, cause] :
       std::map<std::string, std::string>{{flipped, "checksum is wrong"},
                                          {edid().substr(0, 100), "cut off"},
                                          {edid({{71, 0x9E}}), "no progressive detailed timing"},
                                          {edid({{56, 0}, {58, 1}}), "width = 0"},
                                          {"", "holds no device tree, no mode, and no EDID"}}) {
    shell.write("edid.bin", bytes);
    shell.fails("lvds-panel import edid.bin", 3, cause);
  }
}

LVDS_TEST(exported_nodes_compile_and_import_to_the_same_mode) {
  const Shell shell;
  for (const std::string& panel : all_panels()) {
    context(panel);
    if (panel == "cmo-v216b1-ln1") {
      shell.fails("lvds-panel export " + panel, 3, "is an RSDS panel");
      continue;
    }
    CHECK_EQ(shell.ok(cat("lvds-panel export ", panel, " | dtc -O dtb -o in.dtb 2>&1")), "");
    CHECK_EQ(mode_text(imported(shell, "in.dtb")),
             mode_text(Parsed(shell.ok("lvds-panel show --json " + panel))));
  }
  shell.write("my.board", "[board]\nversion = 1\n[link]\ndata-mirror = yes\n");
  shell.ok(
      "lvds-panel export lg-lc320wud --refresh-rate 100 mapping=jeida bit-depth=10 board=my.board "
      "| dtc -O dtb -o in.dtb");
  CHECK_EQ(shell.ok("fdtget in.dtb /panel data-mapping /panel width-mm /panel data-mirror "
                    "/panel/panel-timing clock-frequency /panel/panel-timing vback-porch"),
           "jeida-30\n698\n\n297000000\n263\n");
  shell.fails("lvds-panel export lg-lc320wud --refresh-rate 60", 3,
              "It takes 108.2 to 121.2 or 95 to 103.7 Hz");
}

LVDS_TEST(the_modeline_of_1080p60_is_the_standard_one) {
  const Shell shell;
  CHECK_EQ(
      shell.ok("lvds-panel export samsung-lsc460hj03 --format modeline"),
      "Modeline \"1920x1080_60\" 148.5 1920 2008 2052 2200 1080 1084 1089 1125 -hsync -vsync\n");
  CHECK_EQ(Parsed(shell.ok("lvds-panel export samsung-lsc460hj03 --json"))["$.h-total"], "1100");
}

LVDS_TEST(no_file_is_replaced_unasked) {
  const Shell shell;
  const std::string command = "lvds-panel export lg-lc320wud -o ";
  shell.write("mine", "my work");
  shell.ok("ln -s mine link; chmod 600 mine");
  shell.fails(command + "mine", 3, "mine exists. Give another name, or --force");
  shell.fails(command + "link", 3, "link exists");
  shell.fails("ulimit -f 0; " + command + "mine --force", 4, "Cannot replace mine");
  shell.fails("lvds-panel export nothing --force -o mine", 3, "Unknown panel");
  CHECK_EQ(shell.read("mine"), "my work");
  CHECK_EQ(shell.ok(command + "link --force; test -L link; stat -c %a mine"), "600\n");
  CHECK_HAS(shell.read("mine"), "panel-lvds");
  shell.fails(command + "no/folder", 4, "no/folder");
}

}  // namespace lvds::test
