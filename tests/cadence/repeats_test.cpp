// Repeats that are taken together, so that the presenting thread can sleep through them.
#include <random>

#include "cadence/lineup.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

struct Stream {
  double fps;
  int hz;
  double jitter_ns = 0;
  double declared_fps = fps;
  bool foretold = false;
};

// A line-up in simulated time, whose pictures come with the least lead and are drawn at once.
class Show {
 public:
  explicit Show(const Stream& stream, double phase = 0) : stream_(stream), phase_(phase) {
    mode_.mode = {int64_t{stream.hz} * 10'000, {100}, {100}};
  }

  // Returns the picture of each refresh.
  std::vector<uint64_t> play(bool takes_repeats) {
    std::vector<uint64_t> shown;
    add_until(0);
    while (shown.size() < 600) {
      const int64_t refresh = lineup.next();
      CHECK(lineup.has_refresh());
      shown.push_back(lineup.take(true).picture.id);
      ++wakes;
      for (int64_t now = refresh;; ++wakes) {
        add_until(now);
        const int repeats = takes_repeats ? lineup.take_repeats() : 0;
        if (repeats == 0) break;
        CHECK_WITHIN(repeats, 1, std::lround(stream_.hz / 20.0));
        shown.insert(shown.end(), repeats, shown.back());
        now += repeats;
      }
    }
    CHECK_EQ(lineup.stats().refreshes, shown.size());
    CHECK_EQ(lineup.stats().shown + lineup.stats().repeated, shown.size());
    shown.resize(600);
    return shown;
  }

  // All that have come when this refresh starts.
  void add_until(int64_t refresh, std::optional<int64_t> changes_at = {}) {
    const double period = mode_.mode.period_ns();
    const double lead = kLeadRefreshes * period + 10e6;
    const double declared = 1e9 / stream_.declared_fps;
    const auto time = [&] {
      return PictureTime{std::llround(start_), std::llround(declared), declared};
    };
    while (start_ - lead <= static_cast<double>(refresh) * period) {
      lineup.add({.mode = mode_}, time());
      while (const auto job = lineup.next_job()) lineup.drawn(*job, {.changes_at = changes_at});
      start_ = ++frames_ * 1e9 / stream_.fps + phase_ * period +
               stream_.jitter_ns * std::uniform_real_distribution(-1.0, 1.0)(random_);
      if (stream_.foretold) lineup.foretell(time());
    }
  }

  // The first refresh is on show.
  Lineup& started(std::optional<int64_t> changes_at = {}) {
    add_until(0, changes_at);
    CHECK(lineup.has_refresh());
    lineup.take(true);
    return lineup;
  }

  Lineup lineup{1, 1, true};
  int wakes = 0;

 private:
  Stream stream_;
  double phase_;
  DeviceMode mode_;
  std::minstd_rand random_{7};
  double start_ = 0;
  int frames_ = 0;
};

LVDS_TEST(no_picture_moves_for_them) {
  // The last three come faster or slower than their durations say.
  for (Stream stream : std::vector<Stream>{{30, 60},
                                           {24, 60},
                                           {23.976, 60, 1e6},
                                           {25, 60, 4e6},
                                           {24, 120, 1e6},
                                           {15, 60, 5e6},
                                           {1, 50},
                                           {60, 60},
                                           {10, 60, 0, 1},
                                           {14, 60, 0, 5},
                                           {5, 60, 0, 30}}) {
    for (const double phase : {0.0, 0.2, 0.45, 0.55, 0.8}) {
      context(cat(stream.fps, " fps on ", stream.hz, " Hz, ", phase, " refreshes off"));
      const std::vector<uint64_t> one_by_one = Show(stream, phase).play(false);
      for (const bool foretold : {false, true}) {
        stream.foretold = foretold;
        CHECK(Show(stream, phase).play(true) == one_by_one);
      }
    }
  }
}

LVDS_TEST(film_at_120_hz_takes_three_wakes_a_frame_or_two_when_foretold) {
  for (const bool foretold : {false, true}) {
    Show show({.fps = 24, .hz = 120, .foretold = foretold});
    show.play(true);
    CHECK_NEAR(show.wakes / 120.0, foretold ? 2 : 3, 0.05);
  }
}

LVDS_TEST(what_was_foretold_of_one_picture_says_nothing_of_the_next) {
  Show show({1, 60});
  show.lineup.foretell({.start = 1'000'000'000});
  CHECK_EQ(show.started().take_repeats(), 2);
  show.lineup.foretell({.start = 1'000'000'000});
  CHECK_EQ(show.lineup.take_repeats(), 3);
}

LVDS_TEST(none_is_taken_while_a_change_waits_for_its_refresh) {
  CHECK_EQ(Show({1, 60}).started().take_repeats(), 2);
  for (const Controls& controls : {Controls{.dimming = 40}, Controls{{.gamma = 2}}}) {
    Show show({1, 60});
    show.started().set_controls(controls, true);
    CHECK_EQ(show.lineup.take_repeats(), 0);
  }
  // Refresh 2 has to be taken in the usual way, which starts the drawing of 3.
  CHECK_EQ(Show({1, 60}).started(3).take_repeats(), 1);
}

LVDS_TEST(a_picture_is_expected_only_shortly_before_it_is_asked_for) {
  Show show({5, 60});
  const Lineup& lineup = show.started();
  std::string marks;
  for (int refresh = 0; refresh < 12; ++refresh)
    marks += lineup.expects_picture(refresh) ? '#' : '.';
  CHECK_EQ(marks, "....######..");
}

}  // namespace
}  // namespace lvds::test
