// SPDX-License-Identifier: LGPL-2.1-or-later
// What EDIDs state and leave out, EDIDs as tools print them, and modes as text.
#include <bitset>

#include "tests/tool/importing.h"

namespace lvds::test {
namespace {

using Changes = std::map<size_t, uint8_t>;

constexpr const char* kWxgaMode = "1 71000000 1280 48 32 80 800 3 6 14";

// EDID 1.3, 30 cm wide, with this first timing and 3 lines each of front porch and sync.
Changes laptop(int khz, int width, int blank, int front, int sync, int height, int lines) {
  Changes bytes{{19, 3}, {20, 0x80}, {21, 30}, {64, 0x33}};
  const auto put = [&](size_t at, int value) { bytes[at] = static_cast<uint8_t>(value); };
  put(54, khz / 10);
  put(55, khz / 10 >> 8);
  put(56, width);
  put(57, blank);
  put(58, (width >> 8) << 4 | blank >> 8);
  put(59, height);
  put(60, lines);
  put(61, (height >> 8) << 4);
  put(62, front);
  put(63, sync);
  put(65, (front >> 8) << 6 | (sync >> 8) << 4);
  return bytes;
}

// The figures of AUO1047, with SPWG's two descriptors and a second timing at 50 Hz.
std::string spwg(uint8_t channels) {
  Changes bytes = laptop(96300, 1440, 320, 64, 32, 900, 12);
  for (size_t at = 54; at < 72; ++at) bytes[at + 18] = static_cast<uint8_t>(edid(bytes)[at]);
  for (const auto& [at, value] :
       Changes{{72, 0x5A}, {73, 0x1F}, {93, 0xFE}, {111, 0xFE}, {121, channels}, {122, 1}})
    bytes[at] = value;
  return edid(bytes);
}

// Each line of 16 bytes as `line` prints it from its offset and its bytes.
template <typename Line>
std::string dump(const std::string& bytes, const char* byte_format, Line line) {
  std::string text;
  for (size_t at = 0; at < bytes.size(); at += 16) {
    std::string hex;
    for (const char byte : bytes.substr(at, 16)) {
      hex += take_string(g_strdup_printf(byte_format, static_cast<uint8_t>(byte)));
    }
    text += line(take_string(g_strdup_printf("%02zx", at)), hex) + '\n';
  }
  return text;
}

std::string indented(const std::string& bytes) {
  return dump(bytes, "%02x", [](const auto&, const auto& hex) { return "\t\t" + hex; });
}

}  // namespace

LVDS_TEST(an_edids_channels_are_read_or_assumed_from_its_clock) {
  const Shell shell;
  shell.write("edid.bin", spwg(2));
  CHECK_HAS(shell.ok("edid-decode edid.bin"), "LVDS Channels: 2");
  CHECK_EQ(mode_text(imported(shell, "edid.bin")), "2 48150000 1440 32 16 112 900 3 3 6");
  CHECK_EQ(link_text(shell), "2 6?");
  CHECK_HAS(said(shell, "edid.bin"), "This is timing-1. --node takes another: timing-2.");
  CHECK_EQ(imported(shell, "edid.bin --node timing-2")["$.clock-hz.typical"], "40130000");
  shell.write("edid.bin", spwg(1));
  CHECK_EQ(imported(shell, "edid.bin")["$.clock-hz.typical"], "96300000");

  shell.write("edid.bin", edid(laptop(107800, 1600, 320, 48, 32, 900, 36)));
  CHECK_HAS(said(shell, "edid.bin"),
            "Assumed: 2 ports, from the clock of 107.8 MHz. --ports sets them.");
  CHECK_EQ(link_text(shell), "2? 6?");
}

LVDS_TEST(an_edid_with_no_depth_is_taken_by_its_size) {
  const Shell shell;
  Changes bytes = laptop(70000, 1366, 126, 36, 48, 768, 14);
  shell.write("edid.bin", edid(bytes));
  CHECK_HAS(said(shell, "edid.bin"), "Assumed: 6 bits. --bit-depth sets them");
  CHECK_EQ(link_text(shell), "1? 6?");
  said(shell, "edid.bin --bit-depth 8 --ports 1");
  CHECK_EQ(link_text(shell), "1 8 vesa jeida?");
  bytes[21] = 70;
  shell.write("edid.bin", edid(bytes));
  CHECK_HAS(said(shell, "edid.bin"), "Assumed: 8 bits.");
}

// The figures of IVO25E6.
LVDS_TEST(a_sync_past_the_blanking_is_shortened) {
  const Shell shell;
  shell.write("edid.bin", edid(laptop(50400, 1024, 320, 160, 582, 600, 25)));
  CHECK_HAS(said(shell, "edid.bin"), "sync of 582 run past the blanking of 320");
  const Parsed shown = imported(shell, "edid.bin");
  CHECK_EQ(mode_text(shown), "1 50400000 1024 160 160 0 600 3 3 19");
  CHECK_NEAR(shown.number("$.default-mode.refresh-hz"), 60, 0.001);
  // The totals of AUO8174 and AUO20EC, and the ends of their syncs.
  for (const auto& [width, total, end] : {std::array{1280, 1337, 1360}, {1366, 1437, 1446}}) {
    shell.write("edid.bin",
                edid(laptop(69300, width, total - width, 48, end - width - 48, 768, 35)));
    CHECK_EQ(imported(shell, "edid.bin").number("$.h-total.typical"), total);
  }
}

LVDS_TEST(an_edid_imports_as_any_tool_prints_it) {
  const Shell shell;
  // Its two lines of zeros make hexdump and od print a *.
  Changes changes;
  for (size_t at = 80; at < 112; ++at) changes[at] = 0;
  const std::string bytes = edid(changes) + std::string(128, '\2');
  shell.write("edid.bin", bytes);
  const auto body = [&](const char* file) {
    return shell.ok(cat("lvds-panel import ", file, " | grep -v '^#'"));
  };
  const std::string wanted = body("edid.bin");
  for (const char* tool :
       {"hexdump -C", "hexdump -Cv", "hexdump", "xxd", "xxd -g1 -c8", "xxd -u -g4", "xxd -p",
        "xxd -i", "od -tx1", "od -Ax -tx1z", "od -x", "edid-decode"}) {
    context(tool);
    shell.ok(cat(tool, " edid.bin >edid.txt"));
    CHECK_EQ(body("edid.txt"), wanted);
  }
  std::string table = "Byte Field Name and Comments Hex Binary\n";
  for (size_t at = 0; at < 128; ++at) {
    const int byte = static_cast<uint8_t>(bytes[at]);
    table += cat(at, ' ', std::hex, at, " Field 10 ", byte, ' ', std::bitset<8>(byte), '\n',
                 at == 60 ? "Version 2.1  Page 24 of 31\n" : "");
  }
  const auto plain = [](const auto&, const auto& hex) { return hex; };
  const std::string i2cdump =
      "No size specified (using byte-data access)\n"
      "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef\n" +
      dump(bytes, " %02x", [](const auto& at, const auto& hex) {
        return cat(at, ':', hex, at == "00" ? "    ........?m......" : "    ab ??cd.?.?ef 12");
      });
  for (const std::string& text :
       {i2cdump, table, dump(bytes, "%X ", plain), dump(bytes, "%02Xh ", plain),
        dump(bytes, "\x1B[1;32m%02x\x1B[m ", plain), dump(bytes, "%02x:", plain),
        dump(bytes, "%02X-", plain),
        shell.ok("objcopy -I binary -O ihex edid.bin edid.hex; cat edid.hex"),
        dump(bytes, " %02x", [](const auto&at, const auto&hex) { return cat(at, ':', hex); }),
        "[HKEY_LOCAL_MACHINE]\r\n\"EDID\"=hex:" +
            dump(bytes, "%02x,", [](const auto&, const auto&hex) { return hex + "\\\r"; }),
        cat("| \"IODisplayEDID\" = <", shell.ok("xxd -p edid.bin | tr -d '\\n'"), ">\n"),
        cat("static const u8 edid[0x80] = { /* 0x12\n 0x34 */\n",
            dump(bytes, "0x%X, ",
                 [](const auto&at, const auto&hex) {
                   return cat("/* 0x", at, " */ ", hex, "// 0x00");
                 }),
            "};\n"),
        cat("[     9.998] (II) intel(0): EDID (in hex):\n",
            dump(
                bytes, "%02x",
                [](const auto&, const auto&hex) { return "[    10.001] (II) intel(0): \t" + hex; }),
            "[    10.002] (II) intel(0): Modeline \"800x600\"x60.3   40.00  800 840 968 1056  600 "
            "601 605 628 +hsync +vsync (37.9 kHz d)\n"),
        dump(bytes, " %02x",
             [](const auto&, const auto&hex) { return "Dec 23 kernel: \t[00] GOOD" + hex; })}) {
    context(text);
    shell.write("edid.txt", text);
    CHECK_EQ(body("edid.txt"), wanted);
  }
  shell.write("edid.txt", i2cdump);
  shell.fails("sed -i '/^30:/s/ 00/ XX/' edid.txt; lvds-panel import edid.txt", 3,
              "edid.txt:3: the EDID is cut off");
}

LVDS_TEST(the_built_in_output_is_taken) {
  const Shell shell;
  const std::string monitor =
      cat("HDMI-1 connected primary 1920x1080+0+0 (0x4a) normal\n\tEDID:\n", indented(edid()));
  shell.write("in.txt", cat(monitor, "LVDS-1 connected (normal)\n\tEDID:\n", indented(spwg(2))));
  CHECK_EQ(imported(shell, "in.txt")["$.width"], "1440");
  CHECK_HAS(said(shell, "in.txt"),
            "This is LVDS-1/timing-1. --node takes another: HDMI-1/timing-1");
  CHECK_EQ(imported(shell, "in.txt --node HDMI-1")["$.width"], "1920");
  shell.write("in.txt", monitor);
  CHECK_HAS(said(shell, "in.txt"), "HDMI-1 is not an output for a built-in panel");
  shell.write(
      "in.txt",
      cat(monitor,
          "LVDS-1 connected (normal)\n"
          "  1280x800 (0x45) 71.000MHz -HSync -VSync *current +preferred\n"
          "        h: width  1280 start 1328 end 1360 total 1440 skew    0 clock  49.31KHz\n"
          "        v: height  800 start  803 end  809 total  823           clock  59.91Hz\n"));
  CHECK_EQ(mode_text(imported(shell, "in.txt")), kWxgaMode);
}

LVDS_TEST(a_mode_imports_in_each_form) {
  const Shell shell;
  for (const char* text :
       {"# 59.91 Hz\nModeline \"1280x800\" 71.00 1280 1328 1360 1440 800 803 809 823 +HSync -VSync",
        "xrandr --newmode 1280x800 71 1280 1328 1360 1440 800 803 809 823 +hsync -vsync",
        "[output]\nname=LVDS-1\nmode=71.00 1280 1328 1360 1440 800 803 809 823 +hsync -vsync",
        "output LVDS-1 modeline 71.00 1280 1328 1360 1440 800 803 809 823 +hsync -vsync",
        "[drm] Modeline \"1280x800\": 60 71000 1280 1328 1360 1440 800 803 809 823 0x48 0x9",
        "Connectors:\n31\t30\tconnected\tHDMI-A-1\t520x290\t1\t30\n"
        "  #0 800x600 60.32 800 840 968 1056 600 601 605 628 40000 flags: phsync, pvsync; type: "
        "preferred\n"
        "33\t32\tconnected\tLVDS-1 \t261x163\t\t1\t32\n  modes:\n"
        "  #0 1280x800 59.91 1280 1328 1360 1440 800 803 809 823 71000 flags: phsync, nvsync; "
        "type: preferred, driver\n"
        "  #1 1280x800 50.00 1280 1328 1360 1440 800 803 809 823 59256 flags: phsync, nvsync; "
        "type: driver\n",
        "CONFIG_VIDEO_LCD_MODE=\"x:1280,y:800,depth:18,pclk_khz:71000,le:80,ri:48,up:14,lo:3,hs:32,"
        "vs:6,sync:1,vmode:0\""}) {
    context(text);
    shell.write("in.txt", text);
    const Parsed shown = imported(shell, "in.txt");
    CHECK_EQ(mode_text(shown), kWxgaMode);
    CHECK_HAS(shell.read("my.panel"), "hsync-active = high\nvsync-active = low\n");
  }
  CHECK_EQ(link_text(shell), "1? 6");
  shell.write("in.txt",
              "#dpi_timings=640 0 16 96 48 480 0 10 2 33 0 0 0 60 0 25175000 1\n"
              "dpi_timings=1280 0 48 32 80 800 0 3 6 14 0 0 0 60 0 71000000 5\n");
  CHECK_EQ(mode_text(imported(shell, "in.txt")), kWxgaMode);
  // VGA, at 25.175 MHz.
  shell.write("in.txt",
              "mode \"640x480-60\"\n    geometry 640 480 640 480 8\n    timings 39722 48 16 33 10 "
              "96 2\n    vsync high\nendmode\n");
  CHECK_EQ(mode_text(imported(shell, "in.txt")), "1 25175000 640 16 96 48 480 10 2 33");
  CHECK_HAS(shell.read("my.panel"), "hsync-active = low\nvsync-active = high\n");
  shell.ok("lvds-panel export samsung-lsc460hj03 --format modeline >in.txt");
  CHECK_EQ(mode_text(imported(shell, "in.txt")), "2 74250000 1920 44 22 74 1080 4 5 36");
}

// The A10's driver counts half lines, and its back porches hold the sync.
LVDS_TEST(a_fex_file_imports) {
  const Shell shell;
  shell.write("script.fex",
              "[lcd0_para]\nlcd_used = 1\nlcd_x = 1920\n;lcd_x = 800\nlcd_y = 1080\nlcd_dclk_freq "
              "= 148\nlcd_if = 3\n"
              "lcd_hbp = 192\nlcd_ht = 2200\nlcd_hv_hspw = 44\nlcd_vbp = 41\nlcd_vt = "
              "2250\nlcd_hv_vspw = 5\n"
              "lcd_lvds_ch = 1\nlcd_lvds_mode = 1\nlcd_lvds_bitwidth = 0\nlcd_bl_en = "
              "port:PH07<1><0><default><1>\n\n"
              "[lcd1_para]\nlcd_used = 0\nlcd_x = 0\nlcd_y =\n");
  CHECK_EQ(mode_text(imported(shell, "script.fex")), "2 74000000 1920 44 22 74 1080 4 5 36");
  CHECK_EQ(link_text(shell), "2 8 jeida");
  shell.fails("lvds-panel import script.fex --node lcd1_para", 3, "lcd_x is missing or 0");
}

LVDS_TEST(a_mode_that_cannot_be_used_is_refused_with_the_cause) {
  const Shell shell;
  const std::string line = "Modeline \"a\" 71 1280 1328 1360 1440 800 803 809 823";
  std::string many;
  for (int i = 0; i <= 2000; ++i) many += line + '\n';
  for (const auto& [text, cause] : std::map<std::string, std::string>{
           {line + " Interlace", "in.txt:1: the mode is interlaced"},
           {"Modeline \"a\" 71 1280 48 32 80 800 3 6 14", "Check the figures and their order"},
           {line + "\nModeline \"a\" 60 1280 1328 1360 1440 800 803 809 823",
            "Give --node with one of: a, a@2."},
           {"geometry 800 480 800 480 32\ntimings 0 0 0 0 0 0 0\n", "the mode has no clock"},
           {many, "more than 2000 modes"},
           {"00: XX XX XX XX", "no EDID, which starts with the bytes 00 ff"}}) {
    shell.write("in.txt", text);
    shell.fails("lvds-panel import in.txt", 3, cause);
  }
}

}  // namespace lvds::test
