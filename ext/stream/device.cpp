// The back ends that take refreshes as bytes: a character device, a FIFO and a capture file.
#include <fcntl.h>

#include "ext/device.h"
#include "ext/stream/writer.h"

namespace lvds::ext {
namespace {

// A capture, and /dev/null, which is no board and so is not simulated as one.
class FileDevice : public Device {
 public:
  FileDevice(const std::string& path, bool capture) : file_(path) {
    traits_.name = path;
    traits_.simulated = capture;
  }

  void present(const std::shared_ptr<Surface>& surface, const Timing& /*timing*/) override {
    file_.append({reinterpret_cast<const char*>(surface->data), surface->stride * surface->rows});
  }

 private:
  OutputFile file_;
};

class StreamDevice : public Device {
 public:
  StreamDevice(const std::string& path, bool fifo) {
    traits_.name = path;
    traits_.pace = fifo ? Pace::Reader : Pace::Device;
    try_open();
  }

  bool connect() override {
    while (!writer_ && !giving_up_ && !try_open()) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return writer_.has_value();
  }

  void present(const std::shared_ptr<Surface>& surface, const Timing& /*timing*/) override {
    if (writer_) writer_->write(surface, giving_up_);
  }

 private:
  // False for a FIFO that has no reader yet.
  bool try_open() {
    const bool fifo = traits_.pace == Pace::Reader;
    Fd fd(open(traits_.name.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY));
    if (!fd && fifo && errno == ENXIO) return false;
    if (!fd) throw system_error("open " + traits_.name);
    fd.lock(traits_.name);
    if (fifo) fcntl(fd.get(), F_SETPIPE_SZ, 1 << 20);  // fewer wake-ups; the default works too
    writer_.emplace(std::move(fd), traits_.name);
    return true;
  }

  std::optional<StreamWriter> writer_;
};

}  // namespace

std::unique_ptr<Device> open_stream(const std::string& path, DeviceKind kind) {
  if (kind == DeviceKind::File || kind == DeviceKind::Null) {
    return std::make_unique<FileDevice>(path, kind == DeviceKind::File);
  }
  return std::make_unique<StreamDevice>(path, kind == DeviceKind::Fifo);
}

}  // namespace lvds::ext
