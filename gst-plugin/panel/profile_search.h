// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds a profile by its name or its path.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "panel/profile.h"

namespace lvds {

// Name to path, from LVDS_PROFILE_PATH first and then from the installed profiles.
std::map<std::string, std::string> available_profiles();

// For a message: the names without a comma, and how many more there are.
std::string profile_names_text();
// In lower case, without spaces and punctuation.
std::string bare_name(std::string_view name);

// A name may be the model alone, in any case and with any punctuation.
std::string find_profile(const std::string& name_or_path);
Profile load_profile(const std::string& name_or_path);
// The installed profile of the panel that a device tree names so, if there is one.
std::optional<Profile> linux_profile(const std::string& compatible);

}  // namespace lvds
