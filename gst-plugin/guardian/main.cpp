// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-guardian: waits beside a player, and takes its panel down in order if it dies or is stopped.
// The plugin starts it; power/guardian.h has the other side. It is also the hook around a suspend.
#include <unistd.h>

#include <charconv>
#include <csignal>
#include <cstdio>
#include <thread>

#include "ext/container.h"
#include "ext/lines/sleep_lock.h"
#include "ext/thread.h"
#include "power/guardian.h"
#include "power/host_switch.h"
#include "power/power_down.h"

namespace lvds {
namespace {

using namespace std::chrono_literals;

// The link is stopped in mid-refresh, and the last whole one must end after the lamp's delay.
constexpr Micros kBrokenRefresh = 25ms;
// A player beats at least this often. Looks are counted rather than time, so that a pause of the
// whole machine is not taken for the player's.
constexpr auto kBeat = 100ms;
constexpr int kMissedBeats = 4;

std::map<Signal, ext::Fd> copies_of(const std::vector<std::pair<Signal, int>>& claims) {
  std::map<Signal, ext::Fd> copies;
  for (const auto& [signal, fd] : claims) copies[signal] = ext::Fd(dup(fd));
  return copies;
}

// `let_go` closes the card, which a console then takes back.
void take_down(GuardianConfig config, const std::function<void()>& let_go) {
  // With no data on the link, the supply must not wait for the lamp's delay.
  Micros& lamp_delay = config.panel.profile.power.backlight_to_data_off;
  lamp_delay = config.link_stops_with_player ? 0us : lamp_delay + kBrokenRefresh;
  BoardLines lines(config.panel.board, {0, 100, 100}, copies_of(config.claims));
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
  ext::clear_colour_tables(config.link);
  let_go();
  if (host) host->release(config.host && config.host->console);
}

// Returns when the player has ended or has news.
void watch(const GuardianConfig& config, ext::Heartbeat& heartbeat, const ext::Fd& socket,
           int player) {
  const auto period = config.link_stops_with_player ? std::optional(kBeat) : std::nullopt;
  uint32_t count = heartbeat.count();
  for (int missed = 0; !ext::wait_for_parent(socket, player, period);) {
    const uint32_t before = std::exchange(count, heartbeat.count());
    missed = count == before ? std::min(missed + 1, kMissedBeats) : 0;
    if (missed < kMissedBeats || !heartbeat.take_over(count)) continue;
    take_down(config, [] {});
    heartbeat.finish_take_over();
  }
}

int guard(int player) {
  ext::detach_from_parent();
  const ext::Fd socket(STDIN_FILENO);
  std::optional<ext::HelperMessage> message = ext::receive_message(socket, 10s);
  if (!message) return 1;
  const GuardianConfig config = read_guardian_config(*message);
  ext::Heartbeat heartbeat{ext::Fd(dup(config.heartbeat))};
  const ext::Fd container(dup(config.container));  // held to the very end
  ext::make_urgent(ext::Urgency::Power);
  ext::send_message(socket, "ready");
  watch(config, heartbeat, socket, player);
  if (ext::receive_message(socket, 0s)) return 0;
  // A console's or the kernel's panel that the player has not touched stays as it is.
  if (heartbeat.is_link_taken() || !(config.host || config.panel.console_takes_link))
    take_down(config, [&] { message->descriptors.clear(); });
  return 0;
}

int run(std::string_view first) {
  if (first == "--outlast") {
    ext::outlast_helpers(kLongestPowerDown);
    return 128 + SIGTERM;
  }
  if (first == "pre") {
    if (ext::SleepLock().ask_for_sleep(10s)) return 0;
    throw Error(
        ETIMEDOUT,
        "A player has not taken its panel down in 10 s. End or continue it if it is stopped.");
  }
  if (first == "post") {
    ext::SleepLock().end_sleep();
    return 0;
  }
  int player = 0;
  std::from_chars(first.data(), first.data() + first.size(), player);
  if (player > 0) return guard(player);
  std::fputs(
      "lvds-guardian is started by lvdssink. Run it with `pre` before a suspend and with `post` "
      "after it. To take a panel down by hand, use `lvds-panel off`.\n",
      stderr);
  return 2;
}

}  // namespace
}  // namespace lvds

int main(int argc, char** argv) try {
  return lvds::run(argc > 1 ? argv[1] : "");
} catch (const std::exception& error) {
  std::fprintf(stderr, "lvds-guardian: %s\n", error.what());
  return 1;
}
