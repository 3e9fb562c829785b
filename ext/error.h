// SPDX-License-Identifier: LGPL-2.1-or-later
// The error that reaches the user: one or two sentences that name the cause and the cure.
#pragma once

#include <exception>
#include <functional>
#include <locale>
#include <memory>
#include <sstream>
#include <string>

namespace lvds {

// A place in the source. As a default argument, it is the caller's.
struct Origin {
  static constexpr Origin here(const char* file = __builtin_FILE(),
                               const char* function = __builtin_FUNCTION(),
                               int line = __builtin_LINE()) {
    return {file, function, line};
  }

  const char* file;
  const char* function;
  int line;
};

class Error : public std::exception {
 public:
  enum class Kind { Settings, NotFound, Format, Violation, Device, Internal };

  Error(Kind kind, const std::string& message, Origin origin = Origin::here())
      : message_(std::make_shared<std::string>(message)), kind_(kind), origin_(origin) {}
  // Of a device. `code` is an errno value; EINVAL stands for one that cannot do what is asked.
  Error(int code, const std::string& message, Origin origin = Origin::here())
      : Error(Kind::Device, message, origin) {
    code_ = code;
  }

  [[nodiscard]] const char* what() const noexcept override { return message_->c_str(); }
  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] int code() const { return code_; }  // 0 where there is no errno
  [[nodiscard]] const Origin& origin() const { return origin_; }

 private:
  std::shared_ptr<const std::string> message_;  // so that a copy cannot throw
  Kind kind_;
  int code_ = 0;
  Origin origin_;
};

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

// For the invariants of the sink's own state. A broken one ends the pipeline like any other error,
// so that the panel still goes down in order.
inline void check_invariant(bool holds, const char* invariant, Origin origin = Origin::here()) {
  if (holds) return;
  throw Error(Error::Kind::Internal,
              cat("gst-lvds has a bug: it is not true that ", invariant,
                  ". Please report it, with a log from GST_DEBUG=lvds:5."),
              origin);
}

using Fail = std::function<void(const std::exception_ptr&)>;

// Runs `work`. If it throws, gives the exception to `fail` and returns false.
template <typename Work>
bool attempt(const Fail& fail, Work work) {
  try {
    work();
    return true;
  } catch (const std::exception&) {
    fail(std::current_exception());
    return false;
  }
}

// Any exception as an Error, with a cure where it is not one of the sink's own.
Error error_of(const std::exception_ptr& thrown);

namespace ext {

// "Cannot <action>: <what errno says>. <cure>", from the current errno. With no `cure`, the
// usual one for that errno is given.
Error system_error(const std::string& action, const std::string& cure = "",
                   Origin origin = Origin::here());

// "<call>: <what errno says> (errno N)", from the current errno, for the log.
std::string failure_of(const char* call);

}  // namespace ext
}  // namespace lvds
