// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/picture/interlacer.h"

#include <algorithm>

#include "panel/error.h"

namespace lvds::test {
namespace {

std::string order_of(bool top_first) {
  return cat(",field-order=", top_first ? "top" : "bottom", "-field-first");
}

Image rows_of(const Image& picture, int parity) {
  return {picture.width, (picture.height + 1) / 2, [&](int x, int y) {
            return picture.at(x, std::min(2 * y + parity, picture.height - 1));
          }};
}

}  // namespace

Video Fields::video(const std::string& interlacing) const {
  Video video(format, pictures[0].width, pictures[0].height, "framerate=30/1");
  if (!interlacing.starts_with("alternate")) {
    return {format, video.info.width, video.info.height,
            "framerate=30/1,interlace-mode=" + interlacing};
  }
  video.caps.insert(video.caps.find(','), "(format:Interlaced)");
  video.caps += ",interlace-mode=" + interlacing;
  video.info.fps_n *= 2;  // for the buffers' times
  return video;
}

Player& Fields::interleaved(Player& player) const {
  const Video frames = video("interleaved" + order_of(top_first));
  for (size_t n = 0; n + 1 < pictures.size(); n += 2) {
    player.add(frames, Image(frames.info.width, frames.info.height, [&](int x, int y) {
                 return pictures[(y % 2 == 0) == top_first ? n : n + 1].at(x, y);
               }));
  }
  return player;
}

Player& Fields::alternate(Player& player, bool order_in_caps) const {
  const Video fields = video("alternate" + (order_in_caps ? order_of(top_first) : ""));
  for (size_t n = 0; n < pictures.size(); ++n) {
    const bool top = (n % 2 == 0) == top_first;
    const Image rows = rows_of(pictures[n], top ? 0 : 1);
    BufferRef buffer = Video(format, rows.width, rows.height).pack(rows);
    GST_BUFFER_FLAG_SET(buffer.get(),
                        top ? GST_VIDEO_BUFFER_FLAG_TOP_FIELD : GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
    player.add(fields, std::move(buffer));
  }
  return player;
}

Player& Fields::progressive(Player& player) const {
  for (const Image& picture : pictures)
    player.add({format, picture.width, picture.height}, picture);
  return player;
}

}  // namespace lvds::test
