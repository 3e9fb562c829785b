// SPDX-License-Identifier: LGPL-2.1-or-later
// The commands of lvds-panel, and the options that several of them share.
#pragma once

#include "panel/board.h"
#include "tool/arguments.h"

namespace lvds::tool {

enum class Exit {
  Done = 0,
  BrokenRule = 1,
  Usage = 2,
  BadInput = 3,  // a file or a setting is missing or wrong
  System = 4,    // a device or a write failed
};

Exit exit_for(const Error& error);

struct Command {
  Syntax syntax;
  Exit (*run)(const Arguments&);
};

Command list_command();
Command show_command();
Command modes_command();
Command probe_command();
Command import_command();
Command export_command();
Command check_command();
Command pattern_command();
Command selftest_command();
Command play_command();
Command control_command();
Command off_command();
Command overdrive_command();

inline constexpr Option kJson{"json", nullptr, "Print JSON"};
inline constexpr Option kOutput{"output", "FILE", "Write to this file, not the standard output",
                                'o'};
inline constexpr Option kForce{"force", nullptr, "Replace files that exist", 'f'};
inline constexpr Option kRoot{"root", "FOLDER", "Look for /dev and /sys under this folder"};
inline constexpr Option kPanel{"panel", "PANEL", "A profile's name or path", 'p'};
inline constexpr Option kDevice{
    "device", "PATH", "As lvdssink has it: auto, virtual, a device or a capture file", 'd'};
inline constexpr Option kBoard{"board", "FILE", "The board file", 'b'};
inline constexpr Option kMapping{"mapping", "auto|vesa|jeida", "The order of bits on the lanes"};
inline constexpr Option kBitDepth{"bit-depth", "0|6|8|10", "Bits a colour; 0 is the panel's best"};
inline constexpr Option kFraming{"framing", "raster|active|framed",
                                 "Lane words with blanking, without, or in records"};

// A panel on a board, as the options above describe it.
struct Target {
  Target(const std::string& panel, const Arguments& arguments);

  Profile profile;
  Board board;
  Link link;
};

}  // namespace lvds::tool
