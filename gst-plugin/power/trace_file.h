// SPDX-License-Identifier: LGPL-2.1-or-later
// The trace on its way to a file. A slow disk holds up nothing but its own queue.
#pragma once

#include <optional>

#include "ext/fd.h"
#include "ext/work_queue.h"
#include "power/trace.h"

namespace lvds {

class TraceFile {
 public:
  // `failed` gets the first failure, on the queue's thread. The rest of the trace is dropped.
  TraceFile(const std::string& path, const SignalSet& signals, const PerSignal<double>& initial,
            ext::WorkQueue& queue, std::function<void(const Error&)> failed);

  void add(Micros now, Signal signal, double value);
  // Has the queue write what was added. It must have finished before this object goes.
  void send();

 private:
  void write();

  ext::WorkQueue& queue_;
  std::function<void(const Error&)> failed_;
  std::optional<ext::OutputFile> file_;  // the queue's

  ext::UrgentMutex mutex_;  // guards the members below; a leaf lock
  TraceWriter writer_;
  std::string text_;
  bool unsent_ = false;
  bool posted_ = false;
  bool overflowed_ = false;
};

}  // namespace lvds
