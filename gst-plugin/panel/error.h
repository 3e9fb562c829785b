// The error that reaches the user: one or two sentences that name the cause and the cure.
#pragma once

#include <functional>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace lvds {

class Error : public std::runtime_error {
 public:
  enum class Kind { Settings, NotFound, Format, Violation, Device };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  [[nodiscard]] Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

// Tells the user of something that does not stop the video.
using Warn = std::function<void(const std::string&)>;

// Prints its arguments one after another, with a decimal point in every locale.
template <typename... Parts>
std::string cat(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(9);
  (out << ... << parts);
  return out.str();
}

template <typename Items>
std::string join(const Items& items, const char* separator = ", ") {
  std::string text;
  for (const auto& item : items) text += cat(text.empty() ? "" : separator, item);
  return text;
}

template <typename... Parts>
Error settings_error(const Parts&... parts) {
  return {Error::Kind::Settings, cat(parts...)};
}

// A datasheet rule that was broken. `rule` is a stable name; `detail` has the figures.
struct Violation {
  std::string rule;
  std::string detail;
};

}  // namespace lvds
