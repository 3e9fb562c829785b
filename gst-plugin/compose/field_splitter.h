// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns the frames of a stream into its pictures: one for each field, with what the deinterlacer
// needs to know of it. All that it keeps are copies, so it holds no buffer of upstream's.
#pragma once

#include "compose/job.h"
#include "picture/input/frame_reader.h"
#include "picture/stages/film.h"

namespace lvds {

// The pictures of one frame, which share its time equally.
using FramePictures = std::vector<Picture>;

class FieldSplitter {
 public:
  // The first picture of a frame that is shown before it plays.
  Picture preview(Picture picture, bool backwards);
  // What can be shown now. An alternate field waits for its frame's other one. If it `may_wait`,
  // two kinds of frame wait for the next: a stream's first, which its preview already shows, and
  // one whose last field starts a frame of film.
  std::vector<FramePictures> add(Picture picture, bool backwards, bool may_wait);
  // What is still waiting, where nothing will follow on from it.
  std::vector<FramePictures> drain();
  // Forgets the stream so far.
  void reset();

 private:
  void add_frame(Picture picture, bool may_wait, std::vector<FramePictures>& ready);
  void add_lone_field(Picture picture, bool may_wait, std::vector<FramePictures>& ready);
  Picture woven(Picture first, int field, const VideoFrame* second);
  [[nodiscard]] FramePictures split(const Picture& picture) const;
  bool find_film(FramePictures& fields, const VideoFrame& last, bool on_time);

  FrameCopier copier_;
  FrameCopier weaver_;
  std::array<FrameReader, 2> readers_;
  bool backwards_ = false;
  bool previewed_ = false;
  std::optional<std::pair<Picture, int>> half_;  // an alternate field, and which it is
  FramePictures waiting_;
  bool awaits_film_ = false;  // its last field does, and not the whole frame
  std::shared_ptr<const VideoFrame> last_;
  int last_field_ = 0;
  bool last_repeated_ = false;
  int whole_frames_ = 0;  // since the last interlaced one
  FilmFinder film_;
};

}  // namespace lvds
