// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel: picks the command, and turns each kind of failure into its exit code.
#include <clocale>
#include <csignal>

#include "config.h"
#include "ext/error.h"
#include "panel/text_file.h"
#include "tool/commands/commands.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

std::string help_text(const std::vector<Command>& commands) {
  Table rows;
  for (const Command& command : commands) {
    rows.push_back({"", command.syntax.name, command.syntax.summary});
  }
  return cat("Usage: lvds-panel COMMAND [OPTION...]\n\n",
             "Brings up a bare LCD panel for GStreamer's lvdssink.\n\nCommands:\n",
             table_text(rows),
             "\n'lvds-panel COMMAND --help' gives a command's options; --version the version.\n"
             "Exit codes: 0 done, 1 a rule of the panel is broken, 2 wrong usage,\n"
             "3 a missing or wrong file or setting, 4 a device or a write failed.\n");
}

Exit run(std::vector<std::string> words) {
  const std::vector<Command> commands{
      list_command(),    show_command(),  modes_command(),    probe_command(),    import_command(),
      export_command(),  check_command(), pattern_command(),  selftest_command(), play_command(),
      control_command(), off_command(),   overdrive_command()};
  if (words.empty()) throw UsageError("Give a command.");
  if (words.size() == 2 && words[0] == "help") words = {words[1], "--help"};
  const std::string name = words[0];
  if (name == "--help" || name == "-h" || name == "help" || name == "--version") {
    print(name == "--version" ? "lvds-panel " VERSION "\n" : help_text(commands));
    return Exit::Done;
  }
  std::vector<std::string> names;
  for (const Command& command : commands) {
    names.emplace_back(command.syntax.name);
    if (name != command.syntax.name) continue;
    try {
      return command.run(Arguments(command.syntax, {words.begin() + 1, words.end()}));
    } catch (const UsageError& error) {
      note(cat(error.what(), " See 'lvds-panel ", name, " --help'."));
      return Exit::Usage;
    }
  }
  throw UsageError("Unknown command '", name, "'. Did you mean '", nearest(name, names), "'?");
}

Exit run_and_report(int argc, char** argv) {
  try {
    return run({argv + 1, argv + argc});
  } catch (const UsageError& error) {
    note(cat(error.what(), " See 'lvds-panel --help'."));
    return Exit::Usage;
  } catch (const Error& error) {
    note(error.what());
    return exit_for(error);
  } catch (const std::exception& error) {
    note(error.what());
    return Exit::System;
  }
}

}  // namespace
}  // namespace lvds::tool

int main(int argc, char** argv) {
  // Only the character set: messages and numbers are the same in every locale.
  if (std::setlocale(LC_CTYPE, "C.UTF-8") == nullptr) std::setlocale(LC_CTYPE, "");
  std::signal(SIGXFSZ, SIG_IGN);
  return static_cast<int>(lvds::tool::run_and_report(argc, argv));
}
