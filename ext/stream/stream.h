// SPDX-License-Identifier: LGPL-2.1-or-later
// The devices that take bytes: a character device, a FIFO and a capture file.
#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include "ext/device.h"

namespace lvds::ext {

// The bytes of one write(), which stay alive and unchanged until it has returned.
struct Chunk {
  std::shared_ptr<const uint8_t> data;
  size_t size = 0;
};

// Turns refreshes into records, for a device that keeps the picture and makes the raster itself.
class Framer {
 public:
  virtual ~Framer() = default;

  // How many refreshes the device is asked to keep in hand.
  [[nodiscard]] virtual int lead() const = 0;
  // One refresh. Its last chunk ends it and may be sent twice; so may all of them, in order.
  virtual std::vector<Chunk> refresh(const std::shared_ptr<Surface>& surface,
                                     const Timing& timing) = 0;
  // One more refresh of the last picture.
  virtual Chunk repeat() = 0;
  // The link is to stop after the refreshes so far.
  virtual Chunk stop() = 0;
};

struct StreamSetup {
  std::unique_ptr<Framer> framer;  // null for bare words
  // How long the device goes on sending after it has taken the last byte.
  std::chrono::microseconds drain{0};
  // A device that stays below both of these is too slow. The clock is that of all ports together.
  double least_clock_hz = 0;
  double least_refresh_hz = 0;
};

class Stream : public Device {
 public:
  // Once, before anything else. It may change the traits.
  virtual void set_up(StreamSetup setup) = 0;
};

}  // namespace lvds::ext
