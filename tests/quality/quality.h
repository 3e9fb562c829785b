// SPDX-License-Identifier: LGPL-2.1-or-later
// The parts of the quality benchmark. Each prints its tables; docs/quality.md has the methods.
#pragma once

#include <string>
#include <vector>

namespace lvds::bench {

using Clips = std::vector<std::string>;

void deinterlacing(const Clips& clips, bool judges_time);
void scaling(const Clips& clips, bool judges_time);
void opc(const Clips& clips);
void colour();
void overdrive();
void frc();
void wall();

// The text for a table's last column. A miss fails the benchmark.
const char* verdict(bool met);

}  // namespace lvds::bench
