// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/support/process.h"

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <utility>

#include "tests/support/check.h"

namespace lvds::test {

std::string built(const std::string& path) { return cat(g_getenv("LVDS_BUILD_DIR"), "/", path); }
std::string in_source(const std::string& path) {
  return cat(g_getenv("LVDS_SOURCE_DIR"), "/", path);
}

Process::Process(const std::vector<std::string>& command) {
  std::vector<char*> words(command.size() + 1);
  for (size_t i = 0; i < command.size(); ++i) words[i] = const_cast<char*>(command[i].c_str());
  int in = -1;
  int out = -1;
  const auto in_child = [](gpointer) { dup2(STDOUT_FILENO, STDERR_FILENO); };
  CHECK(g_spawn_async_with_pipes(
      nullptr, words.data(), nullptr,
      static_cast<GSpawnFlags>(G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD), in_child, nullptr,
      &pid_, &in, &out, nullptr, nullptr));
  input_ = ext::Fd(in);
  pipe_ = ext::Fd(out);
}

Process::~Process() {
  if (pid_ == 0) return;
  signal(SIGKILL);
  waitpid(pid_, nullptr, 0);
}

bool Process::read_more() {
  std::array<char, 4096> piece{};
  const ssize_t got = read(pipe_.get(), piece.data(), piece.size());
  if (got > 0) output.append(piece.data(), got);
  return got > 0;
}

bool Process::read_until(const std::string& text) {
  while (output.find(text) == std::string::npos) {
    if (!read_more()) return false;
  }
  return true;
}

void Process::type(const std::string& text) const {
  CHECK_EQ(write(input_.get(), text.data(), text.size()), text.size());
}

void Process::signal(int number) const { kill(pid_, number); }

int Process::finish() {
  while (read_more()) continue;
  int status = 0;
  waitpid(std::exchange(pid_, 0), &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

std::string output_of(const std::vector<std::string>& command) {
  Process process(command);
  if (process.finish() != 0) {
    fail_at(__FILE__, __LINE__, cat(join(command, " "), " failed: ", process.output));
  }
  return process.output;
}

}  // namespace lvds::test
