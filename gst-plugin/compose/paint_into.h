// SPDX-License-Identifier: LGPL-2.1-or-later
// Joins the last stage of the picture to the packer, in the form of rows that suits both.
#pragma once

#include "picture/painter.h"
#include "wire/row_writer.h"

namespace lvds {

inline void paint_into(Painter& painter, Stages stages, RowWriter& writer, const Canvas& canvas) {
  const WireFormat& wire = writer.format();
  const bool is_deep = wire.link.depth == 10;
  if (writer.takes_bytes() && is_deep) {
    stages.split = wire.link.mapping == Mapping::Jeida ? Split::TopByte : Split::LowByte;
  } else if (writer.takes_bytes()) {
    stages.split = writer.copies_pixels() ? Split::Either : Split::Bytes;
  }
  // Words of 32 bits are made of bytes past the cache, which a prefetch would undo.
  const Destination ahead{canvas.data, writer.takes_bytes() && !is_deep ? 0 : writer.pixel_bytes()};
  painter.paint(
      stages,
      [&](int y, const PixelRow& row, size_t worker) {
        if (row.in_bytes()) return writer.write_bytes(canvas, y, row.bytes, row.pairs, worker);
        writer.write_row(canvas, y, row.pixels, worker);
      },
      ahead, canvas.stride);
}

}  // namespace lvds
