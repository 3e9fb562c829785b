// SPDX-License-Identifier: LGPL-2.1-or-later
// The element `dmasrc`, which stands for a decoder. It hands out padded frames from a fixed pool,
// in whatever caps follow it.
//
//   memory=dmabuf   contiguous dmabufs, as a hardware decoder's
//   memory=split    a dmabuf for each plane, as a multi-planar V4L2 device's
//   memory=rewrap   the same dmabufs in a new GstMemory each time, as mppvideodec's
//   memory=system   as a software decoder's
//   text=WxH+X+Y    a subtitle, three quarters opaque and white; `off` for none
//   crop=WxH+X+Y    a crop meta
#pragma once

namespace lvds::test {

void register_decoder();

}  // namespace lvds::test
