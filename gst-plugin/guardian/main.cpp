// lvds-guardian: waits beside a player, and takes its panel down in order if it dies.
// The plugin starts it; power/guardian.h has the other side.
#include <unistd.h>

#include <cstdio>
#include <thread>

#include "ext/thread.h"
#include "power/guardian.h"
#include "power/host_switch.h"
#include "power/power_down.h"

namespace lvds {
namespace {

using namespace std::chrono_literals;

// The link is stopped in mid-refresh, and the last whole one must end after the lamp's delay.
constexpr Micros kBrokenRefresh = 25ms;

void take_down(GuardianConfig config, ext::HelperMessage& message) {
  ext::make_urgent(ext::Urgency::Power);
  // With no data on the link, the supply must not wait for the lamp's delay.
  Micros& lamp_delay = config.panel.profile.power.backlight_to_data_off;
  lamp_delay = config.link_stops_with_player ? 0us : lamp_delay + kBrokenRefresh;
  std::map<Signal, ext::Fd> claims;
  for (size_t i = 0; i < config.claims.size(); ++i)
    claims[config.claims[i].first] = std::move(message.descriptors[i]);

  BoardLines lines(config.panel.board, {0, 100, 100}, std::move(claims));
  const auto stop_link = [&] {
    std::this_thread::sleep_for(config.panel.board.drain);
    return ext::stop_held_link(config.link);
  };
  power_down(config.panel, lines, stop_link);

  std::optional<HostSwitch> host;
  if (config.host) {
    host.emplace(config.panel.profile.power, *config.host).take_down(stop_link);
    if (config.host->console) host->wait_while_off();
  }
  if (config.link.owns_tables) ext::clear_colour_tables(config.link.fd, config.link.id);
  message.descriptors.clear();  // a console takes the card back now
  if (host) host->release(config.host && config.host->console);
}

int guard(int player) {
  ext::detach_from_parent();
  const ext::Fd socket(STDIN_FILENO);
  std::optional<ext::HelperMessage> message = ext::receive_message(socket, 10s);
  if (!message) return 1;
  const GuardianConfig config = read_guardian_config(*message);
  ext::send_message(socket, "ready");
  ext::wait_for_parent(socket, player);
  if (!ext::receive_message(socket, 0s)) take_down(config, *message);
  return 0;
}

}  // namespace
}  // namespace lvds

int main(int argc, char** argv) {
  const int player = argc == 2 ? static_cast<int>(std::strtol(argv[1], nullptr, 10)) : 0;
  if (player <= 0) {
    std::fputs(
        "lvds-guardian is started by lvdssink. To take a panel down by hand, use `lvds-panel "
        "off`.\n",
        stderr);
    return 2;
  }
  try {
    return lvds::guard(player);
  } catch (const std::exception&) {
    return 1;
  }
}
