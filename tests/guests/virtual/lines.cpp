// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/guests/virtual/lines.h"

#include <filesystem>

#include "ext/sysfs.h"

namespace lvds::test {
namespace {

constexpr int kLines = 32;
constexpr const char* kTracing = "/sys/kernel/tracing/";

std::string line_folder(int line) {
  return cat("/sys/devices/platform/gpio-sim.0/gpiochip0/sim_gpio", line, "/");
}

double number_after(const std::string& text, const std::string& label) {
  CHECK_HAS(text, label);
  return std::strtod(&text[text.find(label) + label.size()], nullptr);
}

}  // namespace

std::string gpio_keys(const std::vector<Signal>& signals) {
  std::string keys = "[gpio]\n";
  for (const Signal signal : signals)
    keys += cat(key_of(signal), " = gpiochip0 ", line_of(signal), "\n");
  return keys;
}

std::string board_with(const TempDir& folder, const std::string& keys) {
  return "board=" + folder.write("test.board", "[board]\nversion = 1\n" + keys) + " ";
}

bool is_high(int line) { return attribute(line_folder(line) + "value") != 0; }

bool is_high(Signal signal) { return is_high(line_of(signal)); }

void pull(int line, bool high) {
  write_text(line_folder(line) + "pull", high ? "pull-up" : "pull-down");
}

void hold_lines() {
  for (int line = 0; line < kLines; ++line) pull(line, is_high(line));
}

void reset_lines() {
  for (int line = 0; line < kLines; ++line) pull(line, false);
  for (const std::string& chip : ext::entries_of("/sys/class/pwm", "pwmchip")) {
    for (const std::string& channel : ext::entries_of(chip, "pwm"))
      write_text(chip + "/unexport", channel.substr(chip.size() + 4));
  }
  for (const std::string& record : ext::entries_of("/run/lock", ""))
    std::filesystem::remove(record);
  std::filesystem::remove_all("/tmp/state");
}

int64_t attribute(const std::string& path) { return std::stoll(read_file(path)); }

double high_percent(const std::string& pwm) {
  return 100.0 * static_cast<double>(attribute(pwm + "enable") * attribute(pwm + "duty_cycle")) /
         static_cast<double>(attribute(pwm + "period"));
}

KernelTrace::KernelTrace() {
  write_text(cat(kTracing, "trace_clock"), "mono");
  write_text(cat(kTracing, "buffer_size_kb"), "4096");
  for (const char* event : {"gpio/gpio_value", "pwm/pwm_apply", "drm/drm_vblank_event",
                            "vb2/vb2_buf_queue", "vb2/vb2_buf_done"}) {
    write_text(cat(kTracing, "events/", event, "/enable"), "1");
  }
  write_text(cat(kTracing, "trace"), "");
  for (int line = 0; line < kLines; ++line) first_.push_back(is_high(line));
}

// A line is "task-pid [cpu] flags seconds: name: text".
std::vector<KernelTrace::Event> KernelTrace::events(const std::string& name) {
  std::vector<Event> found;
  const std::string trace = read_file(cat(kTracing, "trace"));
  const std::string mark = ": " + name + ": ";
  for (size_t at = trace.find(mark); at != std::string::npos; at = trace.find(mark, at + 1)) {
    const size_t text = at + mark.size();
    found.push_back({1000 * std::strtod(&trace[trace.rfind(' ', at)], nullptr),
                     trace.substr(text, trace.find('\n', text) - text)});
  }
  return found;
}

std::vector<Change> KernelTrace::edges(int line) const {
  const double first = number_after(read_file("/sys/kernel/debug/gpio"), "gpiochip0: GPIOs ");
  std::vector<Change> found;
  bool level = first_[line];
  for (const Event& event : events("gpio_value")) {
    if (event.text != cat(first + line, " set ", level ? 0 : 1)) continue;
    level = !level;
    found.push_back({event.ms, level ? 1.0 : 0.0});
  }
  return found;
}

std::pair<double, double> KernelTrace::pulse(int line, double since_ms) const {
  std::vector<Change> changes = edges(line);
  std::erase_if(changes, [&](const Change& change) { return change.ms <= since_ms; });
  if (changes.size() != 2 || changes[0].value != 1)
    fail_at(__FILE__, __LINE__,
            cat("line ", line, " has ", changes.size(), " edges, no one pulse"));
  return {changes[0].ms, changes[1].ms};
}

std::vector<Change> KernelTrace::duties() {
  std::vector<Change> found;
  for (const Event& event : events("pwm_apply")) {
    found.push_back({event.ms, 100 * number_after(event.text, "enabled=") *
                                   number_after(event.text, "duty_cycle=") /
                                   number_after(event.text, "period=")});
  }
  return found;
}

}  // namespace lvds::test
