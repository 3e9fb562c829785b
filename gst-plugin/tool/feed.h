// SPDX-License-Identifier: LGPL-2.1-or-later
// A pipeline of one sink, and a thread that pushes it the tool's own frames.
#pragma once

#include <gst/video/video.h>

#include <thread>

#include "tool/sink_host.h"

namespace lvds::tool {

class Feed {
 public:
  // The sink is started, and waits for frames.
  explicit Feed(GstElement* sink);
  ~Feed() { halt(); }
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;

  void set_format(const GstVideoInfo& info);
  // Frames of that format, from the pool that the sink offers to a decoder.
  std::vector<BufferRef> allocate(const GstVideoInfo& info, size_t count);
  // `frame` is called on the thread with 0, 1, 2 and so on. The stream ends when it gives none.
  void start(std::function<BufferRef(uint64_t)> frame);

  // As take_messages() does.
  bool wait(GstClockTime timeout, const Warned& warned = {}) {
    return take_messages(pipeline_.get(), timeout, warned);
  }
  // Returns when the panel is down. It throws an error of the power-down too.
  void stop(const Warned& warned = {});

 private:
  void halt();

  ObjectRef<GstElement> pipeline_;
  ObjectRef<GstPad> source_;
  bool started_ = false;
  std::thread thread_;
};

// Of the sink's panel-stats, or of another property that is a structure.
StructureRef stats_in(GstElement* sink, const char* property = "panel-stats");

}  // namespace lvds::tool
