// Writes whole refreshes to a FIFO or a character device, and can be made to give up.
//
// Some DMA drivers have no poll() and ignore O_NONBLOCK, so a write() may block for seconds. The
// writes therefore run on a thread of their own, which a signal interrupts. If the driver sleeps
// through that too, the thread is left behind with what it needs, and ends when the call returns.
#pragma once

#include <thread>

#include "ext/device.h"
#include "ext/fd.h"

namespace lvds::ext {

class StreamWriter {
 public:
  StreamWriter(Fd fd, std::string path);
  ~StreamWriter();
  StreamWriter(const StreamWriter&) = delete;
  StreamWriter& operator=(const StreamWriter&) = delete;

  // Once `giving_up` is set, it returns early if the device takes nothing for a moment.
  void write(const std::shared_ptr<Surface>& surface, const std::atomic<bool>& giving_up);

 private:
  struct Shared;
  void abandon();

  std::shared_ptr<Shared> shared_;
  std::thread thread_;
};

}  // namespace lvds::ext
