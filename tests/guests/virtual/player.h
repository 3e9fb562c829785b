// SPDX-License-Identifier: LGPL-2.1-or-later
// Videos for the guest suites, and a pipeline that plays them frame by frame.
#pragma once

#include <sys/types.h>

#include <algorithm>
#include <cstring>

#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/pipeline.h"

namespace lvds::test {

struct Video {
  std::string format;
  int width;
  int height;
  int fps;
  std::vector<std::string> frames;

  [[nodiscard]] std::string caps() const;
};

// Three frames of a camera's clip, 1280x720 I420.
Video real_clip(int fps);
// Frames of random BGRx pixels, whose x is 0.
Video noise(int width, int height, int fps, int count);

// A shipped profile with all of its timing, but a smaller picture. Returns "panel=PATH ".
std::string small_panel(const TempDir& folder, const std::string& panel, int width, int height,
                        std::map<std::string, std::string> changes = {});

class Player : public Pipeline {
 public:
  // It starts to play, and waits for its first frame.
  Player(Video played, const std::string& properties);

  void send(size_t index, BufferRef buffer = nullptr);
  // Sends the next frame, and returns when the device has had it for a few refreshes.
  void show(size_t index, BufferRef buffer = nullptr);
  // Returns the error, or "".
  std::string play_to_end();

  const Video video;

 private:
  int sent_ = 0;
};

// The error from playing a few frames with these properties, or "".
std::string error_with(const std::string& properties);

// One refresh of each frame, from a capture file.
std::vector<std::string> captured(const Video& video, const std::string& properties);

// A process that runs `work`. It is killed with SIGKILL when the object goes.
class Child {
 public:
  explicit Child(const std::function<void()>& work);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  // Returns the status that waitpid() gives.
  int end_with(int signal);

 private:
  pid_t pid_;
};

// gst-launch-1.0, playing without end.
Child launched_sink(const std::string& properties, bool guarded = true);

// The monotonic clock, which the kernel's trace is on too.
double now_ms();
void sleep_ms(double ms);
// Polls, and fails the test after a minute.
void await(const std::string& what, const std::function<bool()>& done);
void write_text(const std::string& path, const std::string& text);

template <typename Word>
Word word_at(const std::string& bytes, size_t index) {
  Word word;
  std::memcpy(&word, &bytes.at(index * sizeof word), sizeof word);
  return word;
}

// Each item once, where it came several times in a row.
template <typename T>
std::vector<T> without_repeats(std::vector<T> items) {
  items.erase(std::unique(items.begin(), items.end()), items.end());
  return items;
}

}  // namespace lvds::test
