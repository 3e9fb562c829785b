// Reads a panel from the base block of an EDID.
#pragma once

#include <string_view>

#include "tool/import/imported_panel.h"

namespace lvds::tool {

// From the bytes themselves, or from the hex dump that xrandr or edid-decode prints.
// Nothing if `bytes` is neither.
std::optional<ImportedPanel> read_edid(std::string_view bytes, const std::string& file);

}  // namespace lvds::tool
