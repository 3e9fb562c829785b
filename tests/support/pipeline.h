// SPDX-License-Identifier: LGPL-2.1-or-later
// A pipeline from a gst-launch line, with what its bus said.
#pragma once

#include <string>
#include <vector>

#include "picture/input/gst_refs.h"

namespace lvds::test {

class Pipeline {
 public:
  // The element named "src" is the appsrc to push to, and "sink" the one to ask for panel-stats.
  explicit Pipeline(const std::string& description);
  ~Pipeline() { stop(); }
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  [[nodiscard]] GstElement* get() const { return pipeline_.get(); }
  // The pipeline keeps the reference.
  [[nodiscard]] GstElement* element(const char* name) const;
  void set(const char* property, const std::string& value, const char* name = "sink") const;

  // Returns at once.
  void play();
  // Waits for the state; false on an error.
  bool reach(GstState state);
  void stop();

  void set_caps(const std::string& caps) const;
  // Takes the buffer.
  void push(BufferRef buffer) const;
  void end_stream() const;

  // Waits for the end of the stream or an error, and returns the first error's text, or "".
  std::string wait();
  // Waits for the end of the stream, past any error; false if it does not come.
  bool await_eos();
  // Takes what is on the bus now.
  void read_bus();
  // play(), wait() and stop().
  std::string run();

  // A field of panel-stats.
  [[nodiscard]] double stat(const char* field) const;
  // Polls until a field has reached `value`; false after a minute.
  [[nodiscard]] bool await_stat(const char* field, double value) const;

  struct BusError {
    std::string source;  // the element's name
    std::string text;
    std::string debug;
  };

  std::string error;  // the first one's text
  std::vector<BusError> errors;
  std::vector<std::string> warnings;
  std::vector<StructureRef> modes;  // the lvds-mode messages

 private:
  GstMessageType take_messages(GstClockTime timeout);

  ObjectRef<GstElement> pipeline_;
};

// Any numeric field; NaN where it is missing.
double number_in(const GstStructure* fields, const char* name);

}  // namespace lvds::test
