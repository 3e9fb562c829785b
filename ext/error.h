// A failure of the kernel's side: a sentence for the user, with the cure where one is known.
#pragma once

#include <stdexcept>
#include <string>

namespace lvds::ext {

class Error : public std::runtime_error {
 public:
  // `code` is an errno value; EINVAL stands for a device that cannot do what is asked.
  Error(int code, const std::string& message) : std::runtime_error(message), code_(code) {}
  [[nodiscard]] int code() const { return code_; }

 private:
  int code_;
};

// "Cannot <action>: <what errno says>. <cure>", from the current errno. With no `cure`, the
// usual one for that errno is given.
Error system_error(const std::string& action, const std::string& cure = "");

}  // namespace lvds::ext
