#include "power/guardian.h"

#include <ranges>
#include <tuple>

#include "config.h"
#include "panel/own_files.h"

namespace lvds {
namespace {

using namespace std::chrono_literals;

constexpr const char* kProgram = "lvds-guardian";
constexpr auto kStartTime = 10s;
constexpr auto kLongestPowerDown = 30s;

// A guardian from another build must not misread them.
const std::string kEdition = "gst-lvds " VERSION " orders 1";

// One list of the fields serves both directions.
template <typename Field>
void each_field(Orders& orders, ext::HostPanel& host, const Field& field) {
  PowerRules& power = orders.hookup.profile.power;
  Board& board = orders.hookup.board;
  std::apply(
      [&](auto&... values) { (field(values), ...); },
      std::tie(power.rails, power.rail_gap, power.vdd_rise, power.vdd_to_pins,
               power.vdd_to_data.min, power.data_to_backlight, power.backlight_to_data_off,
               power.data_off_to_vdd_off.min, power.off_time, board.file, board.text,
               board.kernel_lamp, orders.hookup.console_takes_link, orders.link.kind,
               orders.link.id, orders.link_stops_with_player, host.real, host.console,
               host.switches_supply, host.supply_lingers, host.lamp, host.identity, orders.claims));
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

Guardian::Guardian(const Orders& orders) {
  Orders sent = orders;
  ext::HostPanel host = orders.host.value_or(ext::HostPanel{});
  std::string bytes = kEdition;
  each_field(sent, host, Writer{bytes});
  std::vector<int> descriptors;
  descriptors.reserve(orders.claims.size() + 1);
  for (const auto& claim : orders.claims) descriptors.push_back(claim.second);
  if (orders.link.fd >= 0) descriptors.push_back(orders.link.fd);

  const std::string program = program_path();
  socket_ = ext::start_helper(program);
  if (!ext::send_parcel(socket_, bytes, descriptors) || !ext::receive_parcel(socket_, kStartTime)) {
    throw settings_error(program,
                         " does not answer. Install the one that was built with this plugin.");
  }
}

Guardian::~Guardian() {
  // It sends nothing more, so this waits for its end of the socket to close.
  if (ext::send_parcel(socket_, "done")) ext::receive_parcel(socket_, kStartTime);
}

void Guardian::wait_for_others() { ext::wait_for_orphans(kProgram, kLongestPowerDown); }

Orders read_orders(const ext::Parcel& parcel) {
  if (!parcel.bytes.starts_with(kEdition))
    throw settings_error("The orders are from another build.");
  std::string_view bytes = std::string_view(parcel.bytes).substr(kEdition.size());
  Orders orders{.hookup = {.profile = {.bands = {Band{}}}}};
  ext::HostPanel host;
  each_field(orders, host, Reader{bytes});
  if (host.real) orders.host = host;

  Board& board = orders.hookup.board;
  const std::string kernel_lamp = board.kernel_lamp;
  if (!board.text.empty()) board = parse_board(board.text, board.file);
  board.kernel_lamp = kernel_lamp;
  orders.hookup.wired = board.wired();
  size_t next = 0;
  for (auto& claim : orders.claims) claim.second = parcel.descriptors.at(next++).get();
  if (next < parcel.descriptors.size()) orders.link.fd = parcel.descriptors[next].get();
  return orders;
}

}  // namespace lvds
