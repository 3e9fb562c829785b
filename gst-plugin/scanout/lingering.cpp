// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scanout/lingering.h"

#include <cstdlib>
#include <list>

#include "ext/log.h"
#include "ext/per_process.h"

namespace lvds {
namespace {

// Stops its scan-out when the time is up, or when it goes.
class Lingerer {
 public:
  Lingerer(std::shared_ptr<Scanout> scanout, Settings settings, std::chrono::duration<double> time)
      : settings_(std::move(settings)),
        scanout_(std::move(scanout)),
        timer_([this, time](const std::stop_token& cut_short) {
          pthread_setname_np(pthread_self(), "lvds-linger");
          std::unique_lock lock(mutex_);
          std::condition_variable_any().wait_for(lock, cut_short, time, [] { return false; });
          scanout_.reset();
        }) {}

  [[nodiscard]] const Settings& settings() const { return settings_; }

  // Null if it has gone down, or is about to.
  std::shared_ptr<Scanout> take() {
    const std::lock_guard lock(mutex_);
    return scanout_ && !scanout_->failed() ? std::move(scanout_) : nullptr;
  }

 private:
  const Settings settings_;
  std::mutex mutex_;  // guards scanout_
  std::shared_ptr<Scanout> scanout_;
  std::jthread timer_;
};

struct Registry {
  std::mutex mutex;  // guards all; taken before a Lingerer's
  std::list<Lingerer> all;
};

// It is emptied at the exit but never destroyed, because gst_deinit() may come later still.
Registry& registry() {
  [[maybe_unused]] static const int once = std::atexit(end_lingering);
  return ext::per_process<Registry>();
}

bool may_clash(const Settings& a, const Settings& b) {
  const auto same = [](const std::string& x, const std::string& y) { return !x.empty() && x == y; };
  const auto on_card = [](const Settings& s) {
    return s.device.path == "auto" || s.device.path.starts_with("/dev/dri");
  };
  const bool other_connector = a.device.connector_id >= 0 && b.device.connector_id >= 0 &&
                               a.device.connector_id != b.device.connector_id;
  const bool same_device = on_card(a) && on_card(b)
                               ? !other_connector
                               : a.device.path != "virtual" && a.device.path == b.device.path;
  return same_device || same(a.board, b.board) || same(a.trace, b.trace) ||
         same(a.snapshot, b.snapshot);
}

}  // namespace

void linger(std::shared_ptr<Scanout> scanout, const Settings& settings,
            std::chrono::duration<double> time) {
  LVDS_LOG(Power, Info, "the panel lingers for ", time.count(), " s");
  const std::lock_guard lock(registry().mutex);
  registry().all.emplace_back(std::move(scanout), settings, time);
}

void end_lingering() {
  const std::lock_guard lock(registry().mutex);
  registry().all.clear();
  flush_log();
}

std::shared_ptr<Scanout> take_over(const Settings& settings) {
  const std::lock_guard lock(registry().mutex);
  std::shared_ptr<Scanout> taken;
  registry().all.remove_if([&](Lingerer& old) {
    Settings same = settings;
    same.lingers = old.settings().lingers;  // the last video of a list may come with linger=0
    if (taken || old.settings() != same) return may_clash(old.settings(), settings);
    taken = old.take();
    return true;
  });
  return taken;
}

}  // namespace lvds
