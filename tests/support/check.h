// SPDX-License-Identifier: LGPL-2.1-or-later
// Test cases and assertions on top of gst-check. Each case runs in a process of its own.
#pragma once

#include <cmath>
#include <functional>
#include <string>

#include "panel/error.h"

namespace lvds::test {

bool add_case(const char* name, void (*body)());
[[noreturn]] void fail_at(const char* file, int line, const std::string& text);

// Names the row of a table that is being checked, in any failure from here on.
void context(const std::string& text);

// The text of the exception that `work` throws; "" if it throws none.
std::string error_of(const std::function<void()>& work);

template <typename A, typename B>
void check_equal(const A& got, const B& want, const char* what, const char* file, int line) {
  if (!(got == static_cast<A>(want))) fail_at(file, line, cat(what, " is ", got, ", not ", want));
}

template <typename A, typename B, typename C>
void check_within(A got, B low, C high, const char* what, const char* file, int line) {
  if (!(static_cast<double>(got) >= static_cast<double>(low) &&
        static_cast<double>(got) <= static_cast<double>(high))) {
    fail_at(file, line, cat(what, " is ", +got, ", not ", low, " to ", high));
  }
}

inline void check_has(const std::string& text, const std::string& part, const char* file,
                      int line) {
  if (text.find(part) == std::string::npos)
    fail_at(file, line, cat("'", part, "' is not in '", text, "'"));
}

}  // namespace lvds::test

#define LVDS_TEST(name)                                                        \
  static void test_##name();                                                   \
  static const bool added_##name = ::lvds::test::add_case(#name, test_##name); \
  static void test_##name()

#define CHECK(...) \
  ((__VA_ARGS__) ? void() : ::lvds::test::fail_at(__FILE__, __LINE__, "not true: " #__VA_ARGS__))
#define CHECK_EQ(got, ...) ::lvds::test::check_equal(got, __VA_ARGS__, #got, __FILE__, __LINE__)
#define CHECK_WITHIN(got, low, high) \
  ::lvds::test::check_within(got, low, high, #got, __FILE__, __LINE__)
#define CHECK_NEAR(got, want, slack) CHECK_WITHIN(got, (want) - (slack), (want) + (slack))
#define CHECK_HAS(text, part) ::lvds::test::check_has(text, part, __FILE__, __LINE__)
