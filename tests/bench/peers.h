// SPDX-License-Identifier: LGPL-2.1-or-later
// What the sink is measured against. Each converts one frame on one thread.
#pragma once

#include "bench/sink_run.h"

namespace lvds::bench {

enum class Peer { Memcpy, Converter, Libyuv, Swscale };

const char* name_of(Peer peer);

// Milliseconds a frame, over `count` frames of the ring, into three buffers by turns as the sink
// does.
double time_peer(Peer peer, const Frames& frames, int count, Clock clock);

// Holds libyuv and swscale to 128-bit vectors.
void narrow_peers();

}  // namespace lvds::bench
