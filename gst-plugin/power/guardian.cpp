#include "power/guardian.h"

#include <ranges>
#include <tuple>

#include "config.h"
#include "ext/log.h"
#include "panel/own_files.h"

namespace lvds {
namespace {

using namespace std::chrono_literals;

constexpr const char* kProgram = "lvds-guardian";
constexpr auto kStartTime = 10s;
constexpr auto kLongestPowerDown = 30s;

// A guardian from another build must not misread them.
const std::string kEdition = "gst-lvds " VERSION " orders 2";

// One list of the fields serves both directions.
template <typename Field>
void each_field(GuardianConfig& config, ext::HostPanel& host, const Field& field) {
  PowerRules& power = config.panel.profile.power;
  Board& board = config.panel.board;
  std::apply(
      [&](auto&... values) { (field(values), ...); },
      std::tie(power.rails, power.rail_gap, power.vdd_rise, power.vdd_to_pins,
               power.vdd_to_data.min, power.data_to_backlight, power.backlight_to_data_off,
               power.data_off_to_vdd_off.min, power.off_time, board.file, board.text,
               board.kernel_lamp, config.panel.console_takes_link, config.link.kind, config.link.id,
               config.link.owns_tables, config.link_stops_with_player, host.real, host.console,
               host.switches_supply, host.supply_lingers, host.lamp, host.identity, config.claims));
}

struct Writer {
  template <typename T>
  void operator()(const T& value) const {
    if constexpr (std::ranges::range<T>) {
      (*this)(value.size());
      for (const auto& item : value) (*this)(item);
    } else {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    }
  }
  std::string& bytes;
};

struct Reader {
  template <typename T>
  void operator()(T& value) const {
    if constexpr (std::ranges::range<T>) {
      size_t size = 0;
      (*this)(size);
      value.resize(std::min(size, bytes.size()));
      for (auto& item : value) (*this)(item);
    } else {
      bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&value), sizeof value));
    }
  }
  std::string_view& bytes;
};

std::string program_path() {
  if (const char* named = secure_getenv("LVDS_GUARDIAN")) return named;
  return own_files("gst-plugin/guardian", LVDS_HELPER_SUBDIR, LVDS_HELPER_DIR) / kProgram;
}

}  // namespace

Guardian::Guardian(const GuardianConfig& config) {
  GuardianConfig sent = config;
  ext::HostPanel host = config.host.value_or(ext::HostPanel{});
  std::string bytes = kEdition;
  each_field(sent, host, Writer{bytes});
  std::vector<int> descriptors;
  descriptors.reserve(config.claims.size() + 1);
  for (const auto& claim : config.claims) descriptors.push_back(claim.second);
  if (config.link.fd >= 0) descriptors.push_back(config.link.fd);

  const std::string program = program_path();
  socket_ = ext::start_helper(program);
  if (!ext::send_message(socket_, bytes, descriptors) ||
      !ext::receive_message(socket_, kStartTime)) {
    throw settings_error(program,
                         " does not answer. Install the one that was built with this plugin.");
  }
  LVDS_LOG(Power, Info, program, " guards ", config.claims.size(), " lines");
}

Guardian::~Guardian() {
  // It sends nothing more, so this waits for its end of the socket to close.
  if (ext::send_message(socket_, "done")) ext::receive_message(socket_, kStartTime);
}

void Guardian::wait_for_others() { ext::wait_for_orphans(kProgram, kLongestPowerDown); }

GuardianConfig read_guardian_config(const ext::HelperMessage& message) {
  if (!message.bytes.starts_with(kEdition))
    throw settings_error("The configuration is from another build.");
  std::string_view bytes = std::string_view(message.bytes).substr(kEdition.size());
  GuardianConfig config{.panel = {.profile = {.bands = {Band{}}}}};
  ext::HostPanel host;
  each_field(config, host, Reader{bytes});
  if (host.real) config.host = host;

  Board& board = config.panel.board;
  const std::string kernel_lamp = board.kernel_lamp;
  if (!board.text.empty()) board = parse_board(board.text, board.file);
  board.kernel_lamp = kernel_lamp;
  config.panel.wired = board.wired();
  size_t next = 0;
  for (auto& claim : config.claims) claim.second = message.descriptors.at(next++).get();
  if (next < message.descriptors.size()) config.link.fd = message.descriptors[next].get();
  return config;
}

}  // namespace lvds
