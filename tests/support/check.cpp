// SPDX-License-Identifier: LGPL-2.1-or-later
// The main() of every suite. GST_CHECKS=name runs one case.
#include "tests/support/check.h"

#include <gst/check/gstcheck.h>

#include <cstring>
#include <vector>

namespace lvds::test {
namespace {

struct Case {
  const char* name;
  void (*body)();
};

std::vector<Case>& cases() {
  static std::vector<Case> all;
  return all;
}

std::string current_context;

void run_case(int index) {
  const Case& test = cases()[index];
  tcase_fn_start(test.name, __FILE__, __LINE__);
  const std::string error = error_of(test.body);
  if (!error.empty()) fail_at(__FILE__, __LINE__, "exception: " + error);
}

}  // namespace

bool add_case(const char* name, void (*body)()) {
  cases().push_back({name, body});
  return true;
}

void context(const std::string& text) { current_context = text; }

void fail_at(const char* file, int line, const std::string& text) {
  const std::string message =
      current_context.empty() ? text : cat("(", current_context, ") ", text);
  _ck_assert_failed(file, line, "failed", "%s", message.substr(0, 1500).c_str(), nullptr);
  std::abort();
}

std::string error_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

}  // namespace lvds::test

int main(int argc, char** argv) {
  using namespace lvds::test;
  gst_check_init(&argc, &argv);
  const char* slash = std::strrchr(argv[0], '/');
  const char* name = slash != nullptr ? slash + 1 : argv[0];
  Suite* suite = suite_create(name);
  TCase* group = tcase_create("all");
  tcase_set_timeout(group, 300);
  suite_add_tcase(suite, group);
  for (int i = 0; i < std::ssize(cases()); ++i) {
    if (_gst_check_run_test_func(cases()[i].name) != FALSE) {
      _tcase_add_test(group, run_case, cases()[i].name, 0, 0, i, i + 1);
    }
  }
  return gst_check_run_suite(suite, name, name);
}
