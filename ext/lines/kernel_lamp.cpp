// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/lines/kernel_lamp.h"

#include <linux/fb.h>
#include <unistd.h>

#include "ext/sysfs.h"

namespace lvds::ext {

KernelLamp::KernelLamp(const std::string& folder)
    : folder_(folder),
      kept_("brightness-" + folder.substr(folder.rfind('/') + 1)),
      brightness_(kept_.get()) {}

bool KernelLamp::can_borrow(const std::string& folder) {
  return !folder.empty() && access((folder + "/brightness").c_str(), W_OK) == 0 &&
         access((folder + "/bl_power").c_str(), W_OK) == 0;
}

bool KernelLamp::is_lit() const {
  return read_number(folder_ + "/bl_power") == FB_BLANK_UNBLANK &&
         read_number(folder_ + "/brightness") > 0;
}

void KernelLamp::darken() {
  if (const int64_t now = read_number(folder_ + "/brightness"); now > 0)
    kept_.set(brightness_ = now);
  write_attribute(folder_ + "/brightness", 0);
  write_attribute(folder_ + "/bl_power", FB_BLANK_POWERDOWN);
}

void KernelLamp::give_back(bool shine) {
  write_attribute(folder_ + "/bl_power", shine ? FB_BLANK_UNBLANK : FB_BLANK_POWERDOWN);
  if (brightness_) write_attribute(folder_ + "/brightness", *brightness_);
  kept_.set(brightness_ = std::nullopt);
}

}  // namespace lvds::ext
