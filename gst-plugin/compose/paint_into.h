// Joins the last stage of the picture to the packer, in the form of rows that suits both.
#pragma once

#include "picture/painter.h"
#include "wire/row_writer.h"

namespace lvds {

inline void paint_into(Painter& painter, Stages stages, RowWriter& writer, const Canvas& canvas) {
  if (const WireFormat& wire = writer.format(); writer.takes_bytes()) {
    stages.split = writer.copies_pixels() ? Split::Either : Split::Bytes;
  } else if (wire.lanes && wire.link.depth == 10) {
    stages.split = wire.link.mapping == Mapping::Jeida ? Split::TopSix : Split::LowSix;
  }
  // Rows of bytes are written past the cache, which a prefetch would undo.
  const Destination ahead{canvas.data, writer.takes_bytes() ? 0 : writer.pixel_bytes()};
  painter.paint(
      stages,
      [&](int y, const PixelRow& row, size_t worker) {
        if (row.in_bytes()) return writer.write_bytes(canvas, y, row.bytes, worker);
        writer.write_row(canvas, y, row.pixels, worker, row.split);
      },
      ahead, canvas.stride);
}

}  // namespace lvds
