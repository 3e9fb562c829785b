// SPDX-License-Identifier: LGPL-2.1-or-later
// The debug log. A thread of its own writes the lines, so any thread may log under any lock, and
// none waits for a slow terminal or disk.
#pragma once

#include "ext/error.h"

namespace lvds {

enum class LogTopic {
  Element,
  Negotiation,
  Schedule,
  Planes,
  Power,
  Kms,
  V4l2,
  Fbdev,
  Stream,
  Virtual
};

// Numbered as GStreamer's. Info tells the story of a run, Debug the fate of each frame and each
// refusal, and Trace each refresh.
enum class LogLevel { Error = 1, Warning = 2, Info = 4, Debug = 5, Trace = 6 };

// Where the lines go. Until one is set, nothing is logged.
struct LogOutput {
  bool (*wants)(LogTopic, LogLevel);  // must not wait
  void (*write)(LogTopic, LogLevel, const Origin&, const std::string&);
};
void set_log_output(const LogOutput* output);

bool is_logged(LogTopic topic, LogLevel level);
// Keeps errno.
void log_line(LogTopic topic, LogLevel level, std::string text, Origin origin = Origin::here());
// Returns when all lines so far are written.
void flush_log();

}  // namespace lvds

// The parts of the text are evaluated only if the line is wanted.
#define LVDS_LOG(topic, level, ...)                                         \
  (::lvds::is_logged(::lvds::LogTopic::topic, ::lvds::LogLevel::level)      \
       ? ::lvds::log_line(::lvds::LogTopic::topic, ::lvds::LogLevel::level, \
                          ::lvds::cat(__VA_ARGS__))                         \
       : void())
