// SPDX-License-Identifier: LGPL-2.1-or-later
// Carries the scan-out's news to whoever owns it now, so that no urgent thread runs their code.
#pragma once

#include "ext/work_queue.h"

#include "scanout/open_panel.h"

namespace lvds {

// Called with none of the scan-out's locks held.
struct ScanoutEvents {
  std::function<void(const Error&)> failed;  // at most once
  Warn warned;

  std::function<void(const OpenPanel&, const Mode&)> mode_changed;
};

class Reporter {
 public:
  // In a simulation nothing is urgent, and news is told `at_once`.
  Reporter(ScanoutEvents events, bool at_once)
      : events_(std::make_shared<const ScanoutEvents>(std::move(events))),
        queue_(at_once ? nullptr : "lvds-report") {}

  void post(std::function<void(const ScanoutEvents&)> tell) {
    queue_.post([this, tell = std::move(tell)] { tell(*current()); });
  }
  Warn warn() {
    return [this](const std::string& text) {
      post([text](const ScanoutEvents& events) { events.warned(text); });
    };
  }
  void flush() { queue_.flush(); }

  // When it returns, the earlier owner hears no more.
  void hand_to(ScanoutEvents events) {
    flush();
    {
      const std::lock_guard lock(mutex_);
      events_ = std::make_shared<const ScanoutEvents>(std::move(events));
    }
    flush();
  }

 private:
  std::shared_ptr<const ScanoutEvents> current() {
    const std::lock_guard lock(mutex_);
    return events_;
  }

  std::mutex mutex_;  // guards events_; a leaf lock
  std::shared_ptr<const ScanoutEvents> events_;
  ext::WorkQueue queue_;
};

}  // namespace lvds
