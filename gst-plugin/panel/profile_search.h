// Finds a profile by its name or its path.
#pragma once

#include <map>
#include <string>

#include "panel/profile.h"

namespace lvds {

// Name to path, from LVDS_PROFILE_PATH first and then from the installed profiles.
std::map<std::string, std::string> available_profiles();

std::string find_profile(const std::string& name_or_path);
Profile load_profile(const std::string& name_or_path);

}  // namespace lvds
