// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/log.h"

#include <cerrno>

#include "ext/per_process.h"
#include "ext/work_queue.h"

namespace lvds {
namespace {

// About a megabyte, or half a minute of the most detailed log.
constexpr int kMostUnwritten = 8192;

struct Writer {
  std::atomic<int> unwritten = 0;
  std::atomic<int> lost = 0;
  ext::WorkQueue queue{"lvds-log"};
};

std::atomic<const LogOutput*> current_output = nullptr;
std::atomic<bool> any_logged = false;

}  // namespace

void set_log_output(const LogOutput* output) { current_output = output; }

bool is_logged(LogTopic topic, LogLevel level) {
  const LogOutput* output = current_output;
  return output != nullptr && output->wants(topic, level);
}

void log_line(LogTopic topic, LogLevel level, std::string text, Origin origin) {
  const int kept_errno = errno;
  any_logged = true;
  auto& writer = ext::per_process<Writer>();
  if (writer.unwritten >= kMostUnwritten) {
    ++writer.lost;
  } else {
    if (const int lost = writer.lost.exchange(0); lost > 0)
      text = cat("(", lost, " lines were lost, as the log's output is too slow) ", text);
    ++writer.unwritten;
    writer.queue.post([&writer, topic, level, origin, text = std::move(text)] {
      current_output.load()->write(topic, level, origin, text);
      --writer.unwritten;
    });
  }
  errno = kept_errno;
}

void flush_log() {
  if (any_logged) ext::per_process<Writer>().queue.flush();
}

}  // namespace lvds
