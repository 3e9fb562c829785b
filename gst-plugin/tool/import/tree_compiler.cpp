// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/import/tree_compiler.h"

#include <sys/resource.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "panel/error.h"
#include "panel/owned.h"
#include "panel/text_file.h"
#include "tool/import/tree_text.h"
#include "tool/scratch.h"

namespace lvds::tool {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

// Macros and includes can grow without end.
constexpr const char* kMostSeconds = "30";
constexpr rlim_t kMostMemory = 1UL << 30;
constexpr rlim_t kMostFileBytes = 16UL << 20;

void limit_child(gpointer /*data*/) {
  const rlimit memory{kMostMemory, kMostMemory};
  const rlimit bytes{kMostFileBytes, kMostFileBytes};
  setrlimit(RLIMIT_AS, &memory);
  setrlimit(RLIMIT_FSIZE, &bytes);
}

void run(Words command, const char* package, const std::string& file, const Words& missing) {
  const std::string program = command[0];
  if (take_string(g_find_program_in_path(program.c_str())).empty()) {
    throw Error(Error::Kind::NotFound, cat(file, " is device-tree source, which needs ", program,
                                           ". Install ", package, ", or give the compiled tree."));
  }
  command.insert(command.begin(), {"timeout", kMostSeconds});
  std::vector<char*> argv;
  for (std::string& word : command) argv.push_back(word.data());
  argv.push_back(nullptr);
  gchar* printed = nullptr;
  int status = -1;
  g_spawn_sync(nullptr, argv.data(), nullptr, G_SPAWN_SEARCH_PATH, limit_child, nullptr, nullptr,
               &printed, &status, nullptr);
  Words lines = split(take_string(printed), "\n");
  if (status == 0) return;
  std::erase_if(lines,
                [](const std::string& line) { return lower(line).find("error") == line.npos; });
  throw Error(
      Error::Kind::Format,
      cat(program, " cannot compile ", file, ": ",
          lines.empty() ? cat("it did not start, or end in ", kMostSeconds, " s")
                        : lines[0].substr(0, 300),
          missing.empty() ? "" : cat(". It includes ", join(missing), ", which was not found"),
          ". Correct it, name the kernel's tree with --include, or give the compiled tree."));
}

Words include_folders(const std::string& file, const Words& given) {
  std::error_code ignored;
  const fs::path own = fs::absolute(file, ignored).lexically_normal().parent_path();
  Words folders{own};
  Words kernels = given;
  for (fs::path up = own; up.has_relative_path(); up = up.parent_path()) kernels.push_back(up);
  folders.insert(folders.end(), given.begin(), given.end());
  for (const std::string& kernel : kernels) {
    if (!fs::is_directory(kernel + "/include/dt-bindings", ignored)) continue;
    folders.push_back(kernel + "/scripts/dtc/include-prefixes");
    folders.push_back(kernel + "/include");
  }
  return folders;
}

// So that errors name the user's file, and not the copy.
std::string line_marker(std::string file) {
  std::erase_if(file,
                [](char letter) { return letter == '"' || letter == '\\' || letter == '\n'; });
  return cat("# 1 \"", file, "\"\n");
}

}  // namespace

CompiledTree compile_tree(Words lines, const std::string& file, const Words& folders) {
  const Words search = include_folders(file, folders);
  CompiledTree tree;
  tree.missing = drop_missing_includes(lines, [&](const std::string& name) {
    return std::ranges::any_of(search, [&](const std::string& folder) {
      std::error_code ignored;
      return fs::is_regular_file(fs::path(folder) / name, ignored);
    });
  });
  std::string text = line_marker(file);
  for (const std::string& line : lines) text += line + '\n';

  const Scratch scratch;
  const auto searching = [&](Words command, const char* option) {
    for (const std::string& folder : search) command.insert(command.end(), {option, folder});
    return command;
  };
  if (needs_preprocessor(lines)) {
    run(searching({"cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp", "-w",
                   "-Wfatal-errors", scratch.write("source", text), "-o", scratch.path("expanded")},
                  "-I"),
        "cpp", file, tree.missing);
    std::ostringstream expanded;
    expanded << std::ifstream(scratch.path("expanded")).rdbuf();
    text = expanded.str();
  }
  run(searching({"dtc", "-q", "-I", "dts", "-O", "dtb", "-o", scratch.path("blob"),
                 scratch.write("complete", complete_tree_source(text, !tree.missing.empty()))},
                "-i"),
      "device-tree-compiler", file, tree.missing);
  tree.blob = read_small_file(scratch.path("blob"), "compiled device tree");
  return tree;
}

}  // namespace lvds::tool
