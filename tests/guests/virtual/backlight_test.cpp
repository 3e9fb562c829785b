// SPDX-License-Identifier: LGPL-2.1-or-later
// Dimming through a PCA9685's PWM and through a backlight-class device.
#include <unistd.h>

#include <csignal>

#include "ext/sysfs.h"
#include "tests/guests/virtual/lines.h"

namespace lvds::test {
namespace {

using enum Signal;

constexpr const char* kAnalog = "/sys/class/pwm/pwmchip17/pwm3/";
constexpr const char* kClass = "/sys/class/backlight/arctic_bl/";

struct Bench {
  Bench(const char* panel, const std::string& keys,
        const std::map<std::string, std::string>& changes = {})
      : properties(cat(small_panel(folder, panel, 16, 16, changes),
                       "framing=active device=/dev/null ", board_with(folder, keys))) {
    reset_lines();
  }

  // Returns once the panel is lit.
  [[nodiscard]] std::unique_ptr<Player> start(int fps = 60, const std::string& more = "") const {
    auto player = std::make_unique<Player>(noise(16, 16, fps, 1), properties + more);
    player->show(0);
    return player;
  }

  TempDir folder;
  std::string properties;
};

// Waits out the glide.
void dim(const Player& player, double percent) {
  player.set("dimming", cat(percent));
  sleep_ms(1500);
}

double frequency_of(const std::string& pwm) {
  return 1e9 / static_cast<double>(attribute(pwm + "period"));
}

LVDS_TEST(an_inverted_pwm_is_brighter_with_each_level) {
  for (const bool inverted : {false, true}) {
    context(inverted ? "inverted" : "not inverted");
    const Bench bench("samsung-lta230an03", cat(kPwmKeys, "inverted = ", inverted ? "yes" : "no"));
    const auto light = [&] { return inverted ? 100 - high_percent() : high_percent(); };
    const auto player = bench.start();
    for (const double level : {0, 1, 100, 37}) {
      dim(*player, level);
      CHECK_NEAR(light(), level, 0.001);
    }
    CHECK_NEAR(frequency_of(kPwm), 4 * 60, 0.02);
    player->stop();
    CHECK_EQ(player->error, "");
    CHECK_EQ(light(), 0);
  }
}

LVDS_TEST(an_inverted_pwm_does_not_flash_before_its_time) {
  // The chip starts at 200 Hz, so the period has to grow.
  const Bench bench("samsung-lta230an03",
                    gpio_keys({Vdd}) + kPwmKeys + "inverted = yes\nfrequency-hz = 100\n");
  const KernelTrace trace;
  bench.start()->stop();
  CHECK_NEAR(frequency_of(kPwm), 100, 0.001);
  const auto [vdd_on, vdd_off] = trace.pulse(Vdd);
  const std::vector<Change> duties = KernelTrace::duties();
  CHECK(duties.size() >= 3 && duties.front().ms < vdd_on && duties.back().value == 100);
  for (const Change& duty : duties) CHECK(duty.value == 100 || duty.ms >= vdd_on + 10 + 1000);
  CHECK(vdd_off - duties.back().ms >= 100);
}

LVDS_TEST(dimming_glides) {
  const Bench bench("samsung-lta230an03", kPwmKeys);
  const auto player = bench.start();
  const KernelTrace trace;
  dim(*player, 10);
  double last = 100;
  for (const Change& duty : KernelTrace::duties()) {
    CHECK_WITHIN(last - duty.value, 0, 10);
    last = duty.value;
  }
  CHECK_NEAR(last, 10, 0.001);
}

LVDS_TEST(the_inverters_pwm_follows_the_band_and_keeps_its_duty_rules) {
  const Bench bench("lg-lc320wud", gpio_keys({Vdd, InverterPower, Backlight}) + kPwmKeys);
  const KernelTrace trace;
  const auto player = bench.start(25, "dimming=5 sync=false");
  sleep_ms(2000);
  CHECK_WITHIN(frequency_of(kPwm), 98, 102);
  CHECK_NEAR(high_percent(), 30, 0.001);
  const double lit = trace.edges(line_of(Backlight)).at(0).ms;
  double at_strike = 0;
  for (const Change& duty : KernelTrace::duties()) {
    if (duty.ms <= lit) at_strike = duty.value;
    CHECK(duty.ms <= lit || duty.ms >= lit + 1000);
  }
  CHECK_EQ(at_strike, 100);

  // At full duty, the kernel refuses a shorter period unless the duty is written first.
  dim(*player, 100);
  for (const auto& [fps, pwm_hz] : {std::pair{30, 120}, {25, 100}}) {
    player->set_caps(Video{"BGRx", 16, 16, fps}.caps());
    player->send(0);
    sleep_ms(500);
    CHECK_NEAR(frequency_of(kPwm), pwm_hz, 2);
    CHECK_EQ(high_percent(), 100);
  }
  player->stop();
  CHECK_EQ(player->error, "");
  CHECK_EQ(trace.edges(line_of(Backlight)).size(), 2);
}

LVDS_TEST(a_lamp_that_does_not_strike_is_restarted) {
  const Bench bench("lg-lc320wud", gpio_keys({InverterPower, Backlight, LampStatus}));
  const KernelTrace trace;
  const auto player = bench.start();
  const double failed = now_ms();
  pull(line_of(LampStatus), true);
  await("the lamp to go off", [] { return !is_high(Backlight); });
  pull(line_of(LampStatus), false);
  sleep_ms(10'000);
  player->stop();
  const std::vector<Change> lamp = trace.edges(line_of(Backlight));
  CHECK_EQ(lamp.size(), 4);
  CHECK_WITHIN(lamp[1].ms - failed, 7000, 8000);
  CHECK(lamp[2].ms - lamp[1].ms >= 200);
  CHECK_HAS(join(player->warnings), "the lamp did not strike");
}

LVDS_TEST(a_reboot_does_not_cut_the_recovery_from_deep_dimming_short) {
  for (const bool killed : {false, true}) {
    context(killed ? "killed" : "stopped");
    const Bench bench("lg-lc320wud", gpio_keys({Backlight}) + kPwmKeys,
                      {{"warm-up-s", "1"}, {"longest-s", "5"}});
    const std::string deep = "deep-dimming=true dimming=5";
    const auto is_deep = [] { return is_high(Backlight) && high_percent() < 20; };
    Child first = launched_sink(bench.properties + deep);
    await("deep dimming", is_deep);
    sleep_ms(2000);
    CHECK(is_deep());
    first.end_with(killed ? SIGKILL : SIGINT);

    // As a reboot does.
    for (const std::string& record : ext::entries_of("/run/lock", "")) unlink(record.c_str());
    const double restarted = now_ms();
    const auto player = bench.start(60, deep);
    await("deep dimming again", is_deep);
    // Five times the spell. After a kill its length is unknown, and the longest is assumed.
    CHECK_WITHIN(now_ms() - restarted, killed ? 25'000 : 10'000, killed ? 30'000 : 15'000);
  }
}

LVDS_TEST(a_second_pwm_sets_the_analogue_input) {
  const Bench bench("lg-lc320wud", cat(kPwmKeys,
                                       "[analog-pwm]\nchip = 17\nchannel = 3\n"
                                       "frequency-hz = 1500\ninverted = yes\n"));
  const auto player = bench.start();
  CHECK_NEAR(high_percent(kAnalog), 50, 0.001);
  CHECK_NEAR(frequency_of(kAnalog), 1500, 0.01);
  player->set("analog-dimming", "80");
  sleep_ms(200);
  CHECK_NEAR(high_percent(kAnalog), 20, 0.001);
  player->stop();
  CHECK_EQ(high_percent(kAnalog), 100);
}

LVDS_TEST(a_start_after_kill_9_finds_the_pwm_exported_and_lit) {
  const Bench bench("samsung-lta230an03", gpio_keys({Vdd}) + kPwmKeys);
  {
    const Child killed = launched_sink(bench.properties, false);
    await("VDD", [] { return is_high(Vdd); });
    await("light", [] { return high_percent() == 100; });
    hold_lines();
  }
  const KernelTrace trace;
  const auto player = bench.start();
  const std::vector<Change> vdd = trace.edges(line_of(Vdd));
  const std::vector<Change> duties = KernelTrace::duties();
  CHECK(vdd.size() == 2 && duties.at(0).value == 0);
  CHECK(vdd[0].ms - duties[0].ms >= 100);
  CHECK(vdd[1].ms - vdd[0].ms >= 1000);
  CHECK(duties.at(1).ms - vdd[1].ms >= 10 + 1000);
  CHECK_EQ(high_percent(), 100);
}

LVDS_TEST(a_backlight_class_device_is_dimmed_within_the_boards_range) {
  const Bench bench("samsung-lta230an03",
                    "[backlight]\ndevice = arctic_bl\nduty-percent = 10 / 80\n");
  const auto brightness = [] { return attribute(cat(kClass, "brightness")); };
  const auto is_on = [] { return attribute(cat(kClass, "bl_power")) == 0; };
  // The driver starts lit, and has 4095 levels.
  const int64_t found = brightness();
  CHECK(is_on() && found > 0);
  Player player(noise(16, 16, 60, 1), bench.properties);
  sleep_ms(500);
  CHECK(!is_on() && brightness() == 0);
  player.show(0);
  for (const auto& [level, duty] : {std::pair{100, 80}, {50, 50}, {1, 10}, {0, 0}, {20, 20}}) {
    dim(player, level);
    CHECK_NEAR(brightness(), 40.95 * duty, 0.51);
    CHECK_EQ(is_on(), duty > 0);
  }
  CHECK_HAS(error_with(bench.properties), "arctic_bl is busy");
  player.stop();
  CHECK(!is_on());
  CHECK_EQ(brightness(), found);
}

LVDS_TEST(the_board_file_can_say_that_brightness_is_lightness) {
  const Bench bench("samsung-lta230an03", "[backlight]\ndevice = arctic_bl\ncurve = cie1931\n");
  const auto player = bench.start(60, "dimming=18.42");  // the luminance of an L* of 50
  CHECK_NEAR(attribute(cat(kClass, "brightness")), 2048, 3);
}

LVDS_TEST(a_frequency_that_the_chip_refuses_takes_the_panel_down) {
  const Bench bench("samsung-lta230an03", gpio_keys({Vdd}) + kPwmKeys + "frequency-hz = 20000\n");
  const KernelTrace trace;
  CHECK_HAS(error_with(bench.properties), "a frequency-hz that this chip can make");
  CHECK_EQ(trace.edges(line_of(Vdd)).size(), 2);
  CHECK_EQ(high_percent(), 0);
}

LVDS_TEST(dimmers_that_are_missing_or_in_use_are_named) {
  for (const auto& [keys, text] :
       {std::pair{"[pwm]\nchip = pwmchip5\nchannel = 0", "only: pwmchip0 pwmchip17"},
        {"[pwm]\nchip = /sys/class/pwm/pwmchip0\nchannel = 40", "has no channel 40: it has 17"},
        {"[backlight]\ndevice = lamp", "no lamp in /sys/class/backlight, only: arctic_bl"}}) {
    CHECK_HAS(error_with(Bench("samsung-lta230an03", keys).properties), text);
  }
  const Bench bench("samsung-lta230an03", kPwmKeys);
  const auto first = bench.start();
  CHECK_HAS(error_with(bench.properties), "pwm0 is busy: another sink is using it");
  CHECK_EQ(high_percent(), 100);
}

}  // namespace
}  // namespace lvds::test
