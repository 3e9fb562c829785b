// SPDX-License-Identifier: LGPL-2.1-or-later
// The back ends that take refreshes as bytes: a character device, a FIFO and a capture file.
#include <fcntl.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <deque>

#include "ext/log.h"
#include "ext/stream/write_timing.h"
#include "ext/stream/writer.h"

namespace lvds::ext {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using Span = std::chrono::nanoseconds;

// At a stop, a device that takes nothing for this long is given up.
constexpr Span kStalled = 100ms;
// What a device's clock and the host's timing may be off by.
constexpr double kTolerance = 1.02;
// With more pictures than this queued, there is no buffer to draw the next in. The video would
// lose frames, and that would hide a slow link.
constexpr int kMostPictures = 3;

Chunk bytes_of(const std::shared_ptr<Surface>& surface) {
  return {{surface, surface->data}, surface->stride * surface->rows};
}

Span period_of(const Timing& timing, double clock_hz) {
  const double pixels = static_cast<double>(timing.h_total()) * timing.v_total();
  return Span(std::llround(pixels * 1e9 / clock_hz));
}

// A capture, and /dev/null, which is no board and so is not simulated as one.
class FileDevice : public Stream {
 public:
  FileDevice(const std::string& path, bool capture) : file_(path) {
    traits_.name = path;
    traits_.kind = capture ? DeviceKind::File : DeviceKind::Null;
    traits_.simulated = capture;
    LVDS_LOG(Stream, Info, "writing to the file ", path);
  }

  void set_up(StreamSetup setup) override {
    framer_ = std::move(setup.framer);
    if (framer_) ++traits_.surfaces;  // it keeps the last picture
  }

  void present(const std::shared_ptr<Surface>& surface, const Timing& timing) override {
    for (const Chunk& chunk :
         framer_ ? framer_->refresh(surface, timing) : std::vector{bytes_of(surface)}) {
      file_.append({reinterpret_cast<const char*>(chunk.data.get()), chunk.size});
    }
  }

 private:
  OutputFile file_;
  std::unique_ptr<Framer> framer_;
};

class StreamDevice : public Stream {
 public:
  StreamDevice(const std::string& path, bool fifo) : fifo_(fifo) {
    traits_.name = path;
    traits_.kind = fifo ? DeviceKind::Fifo : DeviceKind::Stream;
    traits_.clocking = fifo ? Clocking::Reader : Clocking::Device;
    if (!try_open()) LVDS_LOG(Stream, Info, "waiting for a reader of ", path);
  }
  StreamDevice(const StreamDevice&) = delete;
  StreamDevice& operator=(const StreamDevice&) = delete;

  ~StreamDevice() override {
    try {
      if (writer_) finish_writes();
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): nobody is left to tell
    }
  }

  void set_up(StreamSetup setup) override {
    setup_ = std::move(setup);
    if (setup_.framer) ++traits_.surfaces;  // it keeps the last picture
    if (fifo_) return;
    ++traits_.surfaces;  // one waits in the queue
    if (setup_.framer) {
      traits_.lag = setup_.framer->lead() + WriteTimer::kEarly;
    } else {
      traits_.returns_at_start = true;
    }
  }

  bool connect() override {
    while (!writer_ && !giving_up_ && !try_open()) std::this_thread::sleep_for(10ms);
    return writer_.has_value();
  }

  void present(const std::shared_ptr<Surface>& surface, const Timing& timing) override {
    if (!writer_) return;
    Framer* framer = setup_.framer.get();
    period_ = period_of(timing, static_cast<double>(timing.clock_hz));
    allowed_ = allowed_for(timing);
    const bool first = !std::exchange(running_, true);
    if (framer != nullptr && !fifo_) {
      first ? start_paced(*writer_, surface, timing) : send_paced(*writer_, surface, timing);
    } else {
      queue(*writer_,
            framer != nullptr ? framer->refresh(surface, timing) : std::vector{bytes_of(surface)});
      // A driver has its next write the moment that it returns. A FIFO is a queue already.
      writer_->wait(fifo_ ? 0 : 1, giving_up_, patience());
    }
    read_receipts(*writer_);
  }

  void stop_link() override { end_data(false); }
  void suspend_link() override { end_data(true); }

 private:
  void end_data(bool is_suspending) {
    if (!writer_) return;
    if (setup_.framer) writer_->queue({{setup_.framer->stop()}, true});
    const bool was_running = std::exchange(running_, false);
    std::optional<Error> failure;
    try {
      finish_writes();
    } catch (const Error& error) {
      failure = error;
    }
    if (writer_ && (was_running || writer_->abandoned())) {
      if (fifo_) writer_->wait_for_reader(patience());
      // Xillybus sends what it holds only when it is closed. A FIFO's reader would take that for
      // the end, so through a suspend it stays open.
      if (!fifo_ || !is_suspending || writer_->abandoned()) writer_.reset();
    }
    if (was_running) std::this_thread::sleep_for(setup_.drain);
    if (failure) throw Error(*failure);
  }

  // False for a FIFO that has no reader yet.
  bool try_open() {
    constexpr int kFlags = O_WRONLY | O_CLOEXEC | O_NOCTTY;
    Fd fd(open(traits_.name.c_str(), kFlags | O_NONBLOCK));
    if (!fd && fifo_ && errno == ENXIO) return false;
    // Xillybus refuses O_NONBLOCK so on a synchronous stream.
    if (!fd && !fifo_ && errno == ENODEV) fd = Fd(open(traits_.name.c_str(), kFlags));
    if (!fd) throw system_error("open " + traits_.name);
    fd.lock(traits_.name);
    if (fifo_) fcntl(fd.get(), F_SETPIPE_SZ, 1 << 20);  // fewer wake-ups; the default works too
    writer_.emplace(std::move(fd), traits_.name);
    LVDS_LOG(Stream, Info, "opened ", traits_.name, fifo_ ? ", a FIFO" : ", a character device");
    return true;
  }

  [[nodiscard]] Span allowed_for(const Timing& timing) const {
    Span longest = period_;
    if (setup_.least_clock_hz > 0)
      longest = std::max(longest, period_of(timing, setup_.least_clock_hz));
    if (setup_.least_refresh_hz > 0)
      longest = std::max(longest, Span(std::llround(1e9 / setup_.least_refresh_hz)));
    return std::chrono::duration_cast<Span>(longest * kTolerance);
  }

  // A stop record is held back until the refreshes before it have been shown.
  [[nodiscard]] Span patience() const {
    return std::max(kStalled, setup_.framer ? period_ * (setup_.framer->lead() + 3) : 0ns);
  }

  void finish_writes() {
    const std::atomic<bool> giving_up = true;
    if (writer_) writer_->wait(0, giving_up, patience());
  }

  void queue(StreamWriter& writer, std::vector<Chunk> chunks,
             std::optional<Clock::time_point> due = {}) {
    had_picture_.push_front(chunks.size() > 1);
    had_picture_.resize(in_flight() + 2);
    writer.queue({std::move(chunks), setup_.framer != nullptr, allowed_, due, gate_});
  }

  [[nodiscard]] int in_flight() const { return setup_.framer ? setup_.framer->lead() + 2 : 0; }

  // How many of the newest transfers may stay unfinished.
  [[nodiscard]] size_t backlog() const {
    int pictures = 0;
    const auto too_many = [&](bool picture) { return picture && ++pictures > kMostPictures; };
    return std::ranges::find_if(had_picture_, too_many) - had_picture_.begin();
  }

  // The first picture is repeated until the device has its lead, and holds a record back.
  void start_paced(StreamWriter& writer, const std::shared_ptr<Surface>& surface,
                   const Timing& timing) {
    queue(writer, setup_.framer->refresh(surface, timing));
    for (int i = 0; i < in_flight(); ++i) queue(writer, {setup_.framer->repeat()});
    timer_.start(Clock::now(), period_);
    writer.wait(1, giving_up_, patience());
    timer_.start(Clock::now() + 2 * period_, period_);
    std::this_thread::sleep_until(timer_.due());
  }

  void send_paced(StreamWriter& writer, const std::shared_ptr<Surface>& surface,
                  const Timing& timing) {
    // The refreshes that the host has missed have come out of the device's lead, and go back in.
    // Not so if the link has held the host up: repeats cost it nothing, and would hide that.
    const int missed = timer_.catch_up(Clock::now(), period_);
    if (missed > 0) LVDS_LOG(Stream, Debug, "the host has missed ", missed, " refreshes");
    const int room = held_up_ ? 0 : in_flight() - static_cast<int>(writer.unfinished());
    for (int i = 0; i < std::min(missed, room); ++i) queue(writer, {setup_.framer->repeat()});
    queue(writer, setup_.framer->refresh(surface, timing), timer_.due());
    timer_.advance(period_);
    held_up_ = writer.unfinished() > backlog();
    writer.wait(backlog(), giving_up_, patience());
    std::this_thread::sleep_until(timer_.due());
  }

  void read_receipts(StreamWriter& writer) {
    for (const auto& [transfer, began, ended] : writer.receipts()) {
      LVDS_LOG(Stream, Trace, "wrote a refresh in ", (ended - began) / 1us, " us");
      if (transfer.due) timer_.taken(ended - *transfer.due);
      if (!fifo_) shortfall_.add(ended - began, transfer.allowed);
    }
    if (!shortfall_.lasts()) return;
    const int percent = static_cast<int>(std::exchange(shortfall_, {}).share() * 100);
    throw Error(ETIMEDOUT, traits_.name + " is too slow: it takes the video at " +
                               std::to_string(percent) +
                               "% of the least speed that the panel needs. " +
                               (setup_.framer ? "Lower the frame rate or bit-depth"
                                              : "Use framing=framed or a lower bit-depth") +
                               ", or check the link and clock-mhz in the board file.");
  }

  const bool fifo_;
  StreamSetup setup_;
  std::optional<StreamWriter> writer_;
  bool running_ = false;
  bool held_up_ = false;
  Span period_{0};
  Span allowed_{0};
  std::deque<bool> had_picture_;  // for each of the last transfers, the newest first
  WriteTimer timer_;
  Shortfall shortfall_;
};

}  // namespace

std::unique_ptr<Device> open_stream(const std::string& path, DeviceKind kind) {
  if (kind == DeviceKind::File || kind == DeviceKind::Null) {
    return std::make_unique<FileDevice>(path, kind == DeviceKind::File);
  }
  return std::make_unique<StreamDevice>(path, kind == DeviceKind::Fifo);
}

}  // namespace lvds::ext
