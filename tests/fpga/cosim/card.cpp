// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/fpga/cosim/card.h"

#include <dlfcn.h>

#include <algorithm>
#include <cmath>

#include "panel/profile_search.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

// The host is looked at this often even if nothing of it is due.
constexpr double kLongestRunMs = 5;

std::unique_ptr<Design> load_design() {
  const char* path = g_getenv("LVDS_DESIGN");
  void* library = path != nullptr ? dlopen(path, RTLD_NOW) : nullptr;
  if (library == nullptr) fail_at(__FILE__, __LINE__, "no design; run this through tests/fpga/run");
  return std::unique_ptr<Design>(
      reinterpret_cast<decltype(&make_design)>(dlsym(library, "make_design"))());
}

// Its picture is no whole number of beats. The totals are 48 x 32 at 60 Hz, and 48 x 40 at 48 Hz.
std::string small_panel(const Parameters& parameters) {
  return cat("[panel]\nversion = 1\nwidth = ", 31 * parameters.ports, "\nheight = 23\n",
             "[link]\nports = ", parameters.ports, R"(
bits = 6 8 10
mappings = vesa jeida
sync = pulse
vsync-active = high
[timing]
clock-mhz = 0.09 / 0.09216 / 0.095
h-total = 48
h-front-porch = 2
h-sync = 3
v-front-porch = 1
v-sync = 2
[band 60]
rate-hz = 57 / 60 / 63
v-total = 31 / 32 / 33
odsel = low
[band 50]
rate-hz = 47 / 50 / 53
v-total = 37 / 38 / 40
odsel = high
[pins]
lvds-select-jeida = high
bit-select-10 = high
[power]
vdd-to-data-ms = 10 / 50
data-to-backlight-ms = 200
backlight-to-data-off-ms = 100
data-off-to-vdd-off-ms = 0 / 50
off-time-ms = 100
[backlight]
driver = panel
duty-percent = 20 / 100
inverter-to-lamp-ms = 50
)");
}

}  // namespace

Card::Card(double speed)
    : design_(load_design()),
      parameters(design_->parameters()),
      panel(g_getenv("LVDS_PANEL") != nullptr
                ? g_getenv("LVDS_PANEL")
                : folder_.write("small.panel", small_panel(parameters))),
      profile(load_profile(panel)),
      link{Mapping::Jeida, 2 * parameters.lanes, Framing::Framed},
      xdma(parameters.beat_bytes),
      memory(parameters.beat_bytes),
      registers(folder_.write("user", std::string(4096, 0))),
      probe(profile, link, parameters.pixel_hz) {
  g_setenv("LVDS_LOCK_DIR", folder_.path("").c_str(), TRUE);
  thread_ = std::thread([this, speed] { run(speed); });
}

Card::~Card() {
  quit_ = true;
  thread_.join();
}

std::string Card::properties(const std::string& link_keys) const {
  std::string board = cat(
      "[board]\nversion = 1\n[link]\nclock-mhz = ", static_cast<double>(parameters.pixel_hz) / 1e6,
      "\n", link_keys, "\n[gpio]\n");
  for (size_t bit = 0; bit < kPinSignals.size(); ++bit) {
    if (profile.signals()[kPinSignals[bit]])
      board += cat(key_of(kPinSignals[bit]), " = ", folder_.path("user"), " 0x10 bit ", bit, "\n");
  }
  return cat("panel=", panel, " device=", xdma.path(),
             " board=", folder_.write("card.board", board),
             " framing=framed mapping=jeida bit-depth=", link.depth);
}

void Card::pass(double ms) {
  std::this_thread::sleep_for(std::chrono::duration<double, std::milli>(ms));
}

void Card::await(const char* what, const std::function<bool()>& done) const {
  for (const double start = now_ms_; !done(); pass(kLongestRunMs)) {
    if (now_ms_ - start > 20'000) fail_at(__FILE__, __LINE__, cat("no end of waiting for ", what));
  }
}

void Card::run(double speed) {
  BusInputs in;
  BusOutputs out;
  for (int bit = 0; bit < 7 * 8; ++bit) {
    design_->drive(in, out);
    design_->tick(true, bit % 7 == 0);
  }
  in.reset = false;

  const int64_t bit_hz = 7 * parameters.pixel_hz;
  const double bit_ms = 1000 / (static_cast<double>(bit_hz) * speed);
  int64_t bits = 0;
  int64_t bus_phase = 0;
  double now = 0;
  while (!quit_) {
    now_ms_ = now;
    time_.set(static_cast<int64_t>(std::ceil(now * 1e6)));
    xdma.wake_writer();
    time_.settle();
    registers.exchange();
    const double until = std::min(now + kLongestRunMs, static_cast<double>(time_.next_due()) / 1e6);
    for (bool woken = false; !woken; woken = woken || now >= until) {
      now = static_cast<double>(++bits) * bit_ms;
      bus_phase += parameters.clock_hz;
      const bool bus = bus_phase >= bit_hz;
      if (bus) {
        bus_phase -= bit_hz;
        xdma.offer(now, in);
        design_->drive(in, out);
      }
      probe.sample(now, design_->tick(bus, bits % 7 == 0));
      if (!bus) continue;
      memory.clocked(in, out);
      registers.clocked(in, out);
      now_ms_.store(now, std::memory_order_relaxed);
      woken = xdma.clocked(now, in, out);
    }
  }
}

}  // namespace lvds::test
