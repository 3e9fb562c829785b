// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/guardian_config.h"

#include <glib.h>

#include "panel/text_file.h"

namespace lvds {
namespace {

using Variant =
    std::unique_ptr<GVariant, decltype([](GVariant* value) { g_variant_unref(value); })>;

constexpr std::array kKindNames{"kms", "v4l2", "fbdev", "stream", "fifo", "null", "file"};

Error other_build(const char* field) {
  return settings_error("The configuration is from another build, which differs in ", field, ".");
}

// One list of the fields serves both directions. Give a field a new name if its meaning changes.
template <typename Fields>
void each_field(GuardianConfig& config, ext::HostPanel& host, Fields& fields) {
  PowerRules& power = config.panel.profile.power;
  Board& board = config.panel.board;
  fields.signals("rails", power.rails);
  fields.time("rail-gap-us", power.rail_gap);
  fields.time("vdd-rise-us", power.vdd_rise);
  fields.time("vdd-to-pins-us", power.vdd_to_pins);
  fields.time("vdd-to-data-us", power.vdd_to_data.min);
  fields.time("data-to-backlight-us", power.data_to_backlight);
  fields.time("backlight-to-data-off-us", power.backlight_to_data_off);
  fields.time("data-off-to-vdd-off-us", power.data_off_to_vdd_off.min);
  fields.time("off-time-us", power.off_time);
  fields.text("board-file", board.file);
  fields.text("board-text", board.text);
  fields.text("kernel-lamp", board.kernel_lamp);
  fields.number("console-takes-link", config.panel.console_takes_link);
  fields.choice("link-kind", config.link.kind, kKindNames);
  fields.number("link-id", config.link.id);
  fields.descriptor("link", config.link.fd);
  fields.descriptor("link-frames", config.link.frames_fd);
  fields.number("link-owns-tables", config.link.owns_tables);
  fields.number("link-stops-with-player", config.link_stops_with_player);
  fields.number("host-is-real", host.real);
  fields.number("host-has-console", host.console);
  fields.number("host-switches-supply", host.switches_supply);
  fields.time("host-supply-lingers-us", host.supply_lingers);
  fields.text("host-lamp", host.lamp);
  fields.text("host-identity", host.identity);
  fields.descriptor("heartbeat", config.heartbeat);
  fields.descriptor("container", config.container);
  PerSignal<int> claims;
  for (const Signal signal : all_signals()) claims[signal] = -1;
  for (const auto& [signal, fd] : std::exchange(config.claims, {})) claims[signal] = fd;
  for (const Signal signal : all_signals()) {
    fields.descriptor(cat("line-", name_of(signal)).c_str(), claims[signal]);
    if (claims[signal] >= 0) config.claims.emplace_back(signal, claims[signal]);
  }
}

struct Writer {
  void number(const char* name, int64_t value) { add(name, g_variant_new_int64(value)); }
  void time(const char* name, Micros value) { number(name, value.count()); }
  void text(const char* name, const std::string& value) {
    add(name, g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, value.data(), value.size(), 1));
  }
  void choice(const char* name, auto value, const auto& names) {
    text(name, names.at(static_cast<size_t>(value)));
  }
  void signals(const char* name, const std::vector<Signal>& value) {
    std::string words;
    for (const Signal signal : value) words += cat(name_of(signal), " ");
    text(name, words);
  }
  void descriptor(const char* name, int fd) {
    add(name, g_variant_new_handle(fd < 0 ? -1 : static_cast<int>(descriptors.size())));
    if (fd >= 0) descriptors.push_back(fd);
  }
  void add(const char* name, GVariant* value) {
    entries.push_back(
        g_variant_new_dict_entry(g_variant_new_string(name), g_variant_new_variant(value)));
  }

  std::vector<GVariant*> entries;  // floating
  std::vector<int> descriptors;
};

struct Reader {
  template <typename Number>
  void number(const char* name, Number& value) {
    value = static_cast<Number>(g_variant_get_int64(take(name, G_VARIANT_TYPE_INT64).get()));
  }
  template <typename Duration>
  void time(const char* name, Duration& value) {
    int64_t count = 0;
    number(name, count);
    value = std::chrono::duration_cast<Duration>(Micros(count));
  }
  void text(const char* name, std::string& value) {
    const Variant found = take(name, G_VARIANT_TYPE_BYTESTRING);
    gsize size = 0;
    const auto* bytes = static_cast<const char*>(g_variant_get_fixed_array(found.get(), &size, 1));
    value.assign(bytes, bytes + size);
  }
  template <typename Enum>
  void choice(const char* name, Enum& value, const auto& names) {
    std::string word;
    text(name, word);
    value = named<Enum>(name, word, names);
  }
  void signals(const char* name, std::vector<Signal>& value) {
    std::string words;
    text(name, words);
    value.clear();
    for (const std::string& word : split(words, " "))
      value.push_back(named<Signal>(name, word, kSignalNames));
  }
  void descriptor(const char* name, int& fd) {
    const int index = g_variant_get_handle(take(name, G_VARIANT_TYPE_HANDLE).get());
    if (index >= std::ssize(descriptors)) throw other_build(name);
    fd = index < 0 ? -1 : descriptors[index].get();
  }
  template <typename Enum>
  static Enum named(const char* field, const std::string& word, const auto& names) {
    const auto found = std::find(names.begin(), names.end(), word);
    if (found == names.end()) throw other_build(field);
    return static_cast<Enum>(found - names.begin());
  }
  Variant take(const char* name, const GVariantType* type) {
    Variant value(g_variant_lookup_value(all.get(), name, type));
    if (!value) throw other_build(name);
    ++taken;
    return value;
  }

  Variant all;
  const std::vector<ext::Fd>& descriptors;
  size_t taken = 0;
};

}  // namespace

std::pair<std::string, std::vector<int>> write_guardian_config(GuardianConfig config) {
  ext::HostPanel host = config.host.value_or(ext::HostPanel{});
  Writer writer;
  each_field(config, host, writer);
  const Variant all(g_variant_ref_sink(
      g_variant_new_array(nullptr, writer.entries.data(), writer.entries.size())));
  return {{static_cast<const char*>(g_variant_get_data(all.get())), g_variant_get_size(all.get())},
          writer.descriptors};
}

GuardianConfig read_guardian_config(const ext::HelperMessage& message) {
  Reader reader{Variant(g_variant_ref_sink(
                    g_variant_new_from_data(G_VARIANT_TYPE_VARDICT, message.bytes.data(),
                                            message.bytes.size(), FALSE, nullptr, nullptr))),
                message.descriptors};
  GuardianConfig config{.panel = {.profile = {.bands = {Band{}}}}};
  ext::HostPanel host;
  each_field(config, host, reader);
  if (reader.taken != g_variant_n_children(reader.all.get())) throw other_build("its fields");
  if (host.real) config.host = host;

  Board& board = config.panel.board;
  const std::string kernel_lamp = board.kernel_lamp;
  if (!board.text.empty()) board = parse_board(board.text, board.file);
  board.kernel_lamp = kernel_lamp;
  config.panel.wired = board.wired();
  return config;
}

}  // namespace lvds
