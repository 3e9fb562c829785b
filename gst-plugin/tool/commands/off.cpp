// lvds-panel off: takes a panel down in order after the program that drove it has died.
#include <csignal>

#include "power/guardian.h"
#include "power/power_down.h"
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

PowerDown take_down(const Profile& profile, const Board& board, const std::string& device) {
  Guardian::wait_for_others();
  BoardLines lines(board);
  if (std::ranges::none_of(all_signals(), [&](Signal signal) { return lines.found_on()[signal]; }))
    return {};
  // Opened first, so that a slow driver does not come between two steps.
  std::unique_ptr<ext::Device> link;
  std::exception_ptr unopened;
  try {
    link = open_link(device);
  } catch (const std::exception&) {
    unopened = std::current_exception();
  }
  Hookup hookup{.profile = on_board(profile, board), .board = board, .wired = board.wired()};
  hookup.console_takes_link = link && link->traits().host.console && hookup.wired[Signal::Vdd];
  std::function<bool()> stop_link;
  if (link) stop_link = [&] { return link->stop_link(), true; };
  PowerDown down = power_down(hookup, lines, stop_link);
  if (unopened) down.fault = unopened;
  return down;
}

// With panel=auto the sink keeps the default delays, whatever the driver says of the picture.
Profile profile_for(const std::string& panel, const Arguments& arguments) {
  if (panel == "auto") return {.name = "The panel", .bands = {Band{}}};
  return Target(panel, arguments).profile;
}

Exit off(const Arguments& arguments) {
  if (arguments.operands().empty() == !arguments.has("panel") || !arguments.has("board")) {
    throw UsageError("Give one panel, and --board with the file that names the lines to switch.");
  }
  const Profile profile = profile_for(
      arguments.has("panel") ? arguments.text("panel") : arguments.operands()[0], arguments);
  const Board board = load_board(arguments.text("board"));
  // Once begun, the sequence runs to its end.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) std::signal(signal, SIG_IGN);
  const PowerDown down = take_down(profile, board, arguments.text("device"));

  Table rows;
  Json json = Json::array();
  for (const PowerDown::Step& step : down.steps) {
    const double ms = static_cast<double>(step.at.count()) / 1000;
    rows.push_back({rounded(ms, 1) + " ms", cat(name_of(step.signal), " off")});
    json.add(Json::object({{"ms", ms}, {"signal", name_of(step.signal)}}));
  }
  if (down.supply_stays) {
    rows.push_back(
        {profile.name + " is dark. Its supply stays on, because the console drives its link."});
  } else if (!down.fault) {
    rows.push_back({profile.name + (rows.empty() ? " was already off." : " is off.")});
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
        kJson}},
      off};
}

}  // namespace lvds::tool
