// The groups and keys that parse_profile() knows.
#pragma once

#include "panel/key_file.h"

namespace lvds {

const KeyFile::Schema& profile_schema();

}  // namespace lvds
