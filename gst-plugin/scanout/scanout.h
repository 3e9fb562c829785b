// Drives one panel: a thread that draws refreshes ahead of their time, and one that sends them.
#pragma once

#include "compose/composer.h"
#include "power/supervisor.h"
#include "scanout/handover.h"
#include "scanout/mode_chooser.h"

namespace lvds {

// Called from the scan-out's threads, with none of its locks held.
struct ScanoutEvents {
  Fail failed;  // at most once
  Warn warned;
  std::function<void(const Connection&, const Mode&)> mode_changed;
};

class Scanout {
 public:
  // Opens the device and takes the board's lines. The panel comes up with the first picture.
  Scanout(const Settings& settings, const Controls& controls, ScanoutEvents events);
  ~Scanout() { stop(); }
  Scanout(const Scanout&) = delete;
  Scanout& operator=(const Scanout&) = delete;

  // Returns when the panel is off.
  void stop();

  [[nodiscard]] const Connection& connection() const { return connection_; }
  Handover& handover() { return handover_; }
  DeviceMode choose_mode(double fps) { return modes_.choose(fps); }
  // Throws for a value that the panel cannot take.
  void set_controls(const Controls& controls);
  // Holds playback back until the first picture can be seen, on devices where that is sure to come.
  Outcome wait_until_seen();
  // At the end of the stream: until its last refresh has gone out.
  Outcome finish();
  double level(Signal signal) { return power_.level(signal); }

 private:
  template <typename Work>
  bool attempt(Work work);
  void fail(const std::exception_ptr& error);
  void draw();
  void present();
  void feed();
  void send(const Refresh& refresh);
  void stop_link();

  ScanoutEvents events_;
  Connection connection_;
  ModeChooser modes_;
  Handover handover_;
  std::shared_ptr<Ring> ring_;
  std::mutex composing_;  // guards the composer; taken before every other lock
  Composer composer_;
  std::atomic<bool> failed_ = false;
  std::optional<Refresh> last_;  // the presenting thread's, without its surface
  Supervisor power_;
  std::thread drawer_;
  std::thread presenter_;
};

}  // namespace lvds
