// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/fpga/cosim/show.h"

#include "tests/support/rig.h"
#include "tests/support/slot_tables.h"

namespace lvds::test {

Show::Show(Card& card, const std::string& options, const std::string& link_keys)
    : pipeline(cat("appsrc name=src ! lvdssink name=sink dither=none overdrive=off opc=off ",
                   "force-aspect-ratio=false ", card.properties(link_keys), " ", options)),
      card_(card) {
  gst_pipeline_use_clock(GST_PIPELINE(pipeline.get()), card.clock());
}

void Show::play(int frames, int fps) {
  const int depth = card_.link.depth;
  const SlotTable& table = kSlotTables[depth - 5];  // JEIDA
  // The standard's word for each level of each colour; a pixel's is the three together.
  std::array<std::vector<uint64_t>, 3> words;
  for (size_t colour = 0; colour < 3; ++colour) {
    for (std::array<uint32_t, 3> rgb{}; rgb[colour] < 1U << depth; ++rgb[colour])
      words[colour].push_back(table_word(table, rgb));
  }
  pipeline.set_caps(cat("video/x-raw,width=", card_.profile.width, ",height=", card_.profile.height,
                        ",format=", depth == 10 ? "BGR10A2_LE" : "BGRx", ",framerate=", fps, "/1"));
  const bool first = times_.empty();
  if (first)
    CHECK(gst_element_set_state(pipeline.get(), GST_STATE_PAUSED) != GST_STATE_CHANGE_FAILURE);
  const GstClockTime start = end_;
  for (int i = 1; i <= frames; ++i) {
    std::mt19937 random(times_.size());
    Pixels pixels(size_t{1} * card_.profile.width * card_.profile.height);
    uint64_t digest = 0;
    for (uint32_t& pixel : pixels) {
      std::array<uint32_t, 3> rgb{};
      for (uint32_t& level : rgb) level = random() % (1U << depth);
      pixel = table_pixel(table, rgb);
      if (depth == 6) pixel |= pixel >> 6 & 0x030303;  // as six bits repeat when white is 255
      digest = digest_after(digest, words[0][rgb[0]] | words[1][rgb[1]] | words[2][rgb[2]]);
    }
    frames_[digest] = static_cast<int>(times_.size());
    times_.push_back(end_);
    end_ = start + i * GST_SECOND / fps;
    pipeline.push(frame_of(pixels, times_.back(), end_ - times_.back()));
  }
  if (first) pipeline.play();
}

int Show::frame_in(const Probe::Picture& picture) const {
  const auto found = frames_.find(picture.digest);
  return found == frames_.end() ? -1 : found->second;
}

void Show::await_frame(int frame) const {
  const std::vector<Probe::Picture>& seen = card_.probe.pictures;
  card_.await(cat("frame ", frame).c_str(),
              [&] { return !seen.empty() && seen.back().lit && frame_in(seen.back()) >= frame; });
}

std::string Show::finish() {
  pipeline.end_stream();
  pipeline.wait();
  base_time_ = gst_element_get_base_time(pipeline.get());
  pipeline.stop();
  Card::pass(5);
  return pipeline.error;
}

std::vector<Show::Run> Show::runs() const {
  std::vector<Run> runs;
  for (const Probe::Picture& picture : card_.probe.pictures) {
    if (!picture.lit) continue;
    const int frame = frame_in(picture);
    if (runs.empty() || runs.back().frame != frame) runs.push_back({frame, 0, picture.start_ms});
    ++runs.back().refreshes;
  }
  return runs;
}

double Show::lateness_ms(const Run& run) const {
  return run.start_ms - static_cast<double>(base_time_ + times_.at(run.frame)) / 1e6;
}

}  // namespace lvds::test
