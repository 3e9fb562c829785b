// SPDX-License-Identifier: LGPL-2.1-or-later
// libFuzzer's entry point, for every target.
#include "tests/fuzz/target.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    lvds::fuzz::read({reinterpret_cast<const char*>(data), size});
  } catch (const lvds::Error& error) {
    const std::string_view text = error.what();
    lvds::fuzz::require(text.find("input") != text.npos, "an error names its file");
  }
  return 0;
}
