// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel off: takes a panel down in order after the program that drove it has died.
#include <csignal>

#include "panel/profile_search.h"
#include "panel/source/tree_panel.h"
#include "power/guardian.h"
#include "power/power_down.h"
#include "scanout/native_profile.h"
#include "tool/commands/commands.h"
#include "tool/json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

// A stream's or a V4L2 device's link stopped when its writer died.
std::unique_ptr<ext::Device> open_link(const std::string& path) {
  if (path.empty()) return nullptr;
  const ext::DeviceKind kind = path == "auto" ? ext::DeviceKind::Kms : ext::kind_of(path);
  if (kind == ext::DeviceKind::File) {
    throw settings_error(path, " is not a device, so its link was not stopped. Check --device.");
  }
  const bool runs_on = kind == ext::DeviceKind::Kms || kind == ext::DeviceKind::Fbdev;
  return runs_on ? ext::open_device({.path = path}) : nullptr;
}

// With no link to tell which panel the sink took from the tree, the wait must suit each, and none.
PowerRules slowest_rules(const std::string& tree) {
  PowerRules rules;
  const TreeNode root = is_tree_folder(tree) ? read_tree_folder(tree) : TreeNode{};
  for (const PanelNode& node : find_panels(root, linux_profile)) {
    if (!node.enabled || !node.has_figures()) continue;
    const PowerRules own = parse_profile(profile_text(read_panel(node, tree)), "").power;
    rules.backlight_to_data_off = std::max(rules.backlight_to_data_off, own.backlight_to_data_off);
  }
  return rules;
}

// The delays of panel=auto. Nothing here may keep the panel from going down.
PowerRules automatic_rules(ext::Device* link, const std::string& tree) {
  try {
    const ext::Native native = link != nullptr ? link->native() : ext::Native{};
    if (native.timings.empty()) return slowest_rules(tree);
    return native_profile(native, link->traits().name, tree).power;
  } catch (const std::exception& error) {
    note(cat("The default delays are used: ", error.what()));
    return {};
  }
}

// An empty `named` is panel=auto.
PowerDown take_down(const std::optional<Profile>& named, const Board& board,
                    const Arguments& arguments) {
  Guardian::wait_for_others();
  BoardLines lines(board);
  // Opened first, so that a slow driver does not come between two steps.
  std::unique_ptr<ext::Device> link;
  std::exception_ptr unopened;
  try {
    link = open_link(arguments.text("device"));
  } catch (const std::exception&) {
    unopened = std::current_exception();
  }
  const auto clear_tables = [&] {
    if (link) ext::clear_colour_tables(link->hold());
  };
  if (std::ranges::none_of(all_signals(),
                           [&](Signal signal) { return lines.found_on()[signal]; })) {
    clear_tables();
    return {};
  }
  Profile profile = named.value_or(Profile{.bands = {Band{}}});
  if (!named) profile.power = automatic_rules(link.get(), arguments.text("root") + kRunningTree);
  PanelConfig config{.profile = on_board(profile, board), .board = board, .wired = board.wired()};
  config.console_takes_link = link && link->traits().host.console && config.wired[Signal::Vdd];
  std::function<bool()> stop_link;
  if (link) stop_link = [&] { return link->stop_link(), true; };
  PowerDown down = power_down(config, lines, stop_link);
  clear_tables();
  if (unopened) down.fault = unopened;
  return down;
}

Exit off(const Arguments& arguments) {
  if (arguments.operands().empty() == !arguments.has("panel") || !arguments.has("board")) {
    throw UsageError("Give one panel, and --board with the file that names the lines to switch.");
  }
  const std::string panel =
      arguments.has("panel") ? arguments.text("panel") : arguments.operands()[0];
  std::optional<Profile> profile;
  if (panel != "auto") profile = Target(panel, arguments).profile;
  const std::string name = profile ? profile->name : "The panel";
  const Board board = load_board(arguments.text("board"));
  // Once begun, the sequence runs to its end.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) std::signal(signal, SIG_IGN);
  const PowerDown down = take_down(profile, board, arguments);

  Table rows;
  Json json = Json::array();
  for (const PowerDown::Step& step : down.steps) {
    const double ms = static_cast<double>(step.at.count()) / 1000;
    rows.push_back({rounded(ms, 1) + " ms", cat(name_of(step.signal), " off")});
    json.add(Json::object({{"ms", ms}, {"signal", name_of(step.signal)}}));
  }
  if (down.supply_stays) {
    rows.push_back({name + " is dark. Its supply stays on, because the console drives its link."});
  } else if (!down.fault) {
    rows.push_back({name + (rows.empty() ? " was already off." : " is off.")});
  }
  print(arguments.has("json") ? json.text() : table_text(rows));
  if (down.fault) std::rethrow_exception(down.fault);
  return Exit::Done;
}

}  // namespace

Command off_command() {
  return {
      {"off",
       "PANEL",
       0,
       1,
       "Power a panel down in order, as a service's ExecStopPost",
       {kPanel,
        kBoard,
        {"device", "PATH", "The KMS or framebuffer node whose link is to stop too, or auto", 'd'},
        kRoot,
        kJson}},
      off};
}

}  // namespace lvds::tool
