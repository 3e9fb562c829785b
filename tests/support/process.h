// SPDX-License-Identifier: LGPL-2.1-or-later
// Other programs, as a user would run them.
#pragma once

#include <glib.h>

#include <string>
#include <vector>

#include "ext/fd.h"

namespace lvds::test {

std::string built(const std::string& path);
std::string in_source(const std::string& path);

class Process {
 public:
  explicit Process(const std::vector<std::string>& command);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  // Reads until the output has `text`; false if it ends first.
  bool read_until(const std::string& text);
  void type(const std::string& text) const;
  void signal(int number) const;
  // Reads the rest, and returns the exit code, or minus the signal that ended it.
  int finish();

  std::string output;  // with the errors

 private:
  bool read_more();

  GPid pid_ = 0;
  ext::Fd input_;
  ext::Fd pipe_;
};

// Fails the test unless the program succeeds.
std::string output_of(const std::vector<std::string>& command);

}  // namespace lvds::test
