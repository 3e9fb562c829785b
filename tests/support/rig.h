// SPDX-License-Identifier: LGPL-2.1-or-later
// Small panels, and pipelines that push made-up frames at them.
#pragma once

#include <cstring>

#include "panel/text_file.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/pipeline.h"
#include "tests/support/process.h"

namespace lvds::test {

using Pixels = std::vector<uint32_t>;

// 16 x 4 pixels. At 60 Hz a line is 40 clocks (front porch 2, sync 3) and a refresh 10 lines (1,
// 2).
inline constexpr int kWidth = 16;
inline constexpr int kHeight = 4;
inline constexpr int kLineClocks = 40;
inline constexpr int kLines = 10;
std::string tiny_profile(int ports = 1, const std::string& link_keys = "sync = ignored");

// A shipped profile with all of its timing, but only 16 x 4 pixels. Returns the path.
std::string shrunk_panel(const TempDir& folder, const std::string& panel);

std::string tiny_caps(const std::string& rate = "60/1", const std::string& format = "BGRx");
Pixels plain(uint32_t pixel);
BufferRef frame_of(const Pixels& pixels, GstClockTime pts = GST_CLOCK_TIME_NONE,
                   GstClockTime duration = GST_CLOCK_TIME_NONE);
// Frame `index` of a stream at `fps`, in a colour that is its index.
BufferRef numbered_frame(int64_t index, int fps, GstClockTime start = 0);

// What lvdssink with these properties writes for the frames, at 60 fps.
std::string capture(const std::string& properties, const std::vector<Pixels>& frames,
                    const std::string& format = "BGRx");

// The first pixel of each refresh in a capture with payload=rgb of a 16 x 4 panel.
std::vector<uint32_t> first_pixels(const std::string& path);

// Polls; false after a minute.
bool eventually(const std::function<bool()>& done);

template <typename Word>
std::vector<Word> words_of(const std::string& bytes) {
  std::vector<Word> words(bytes.size() / sizeof(Word));
  if (!words.empty()) std::memcpy(words.data(), bytes.data(), words.size() * sizeof(Word));
  return words;
}

template <typename Word>
std::string bytes_of(const std::vector<Word>& words) {
  return {reinterpret_cast<const char*>(words.data()), words.size() * sizeof(Word)};
}

}  // namespace lvds::test
