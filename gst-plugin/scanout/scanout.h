// Drives one panel: a thread that draws refreshes ahead of their time, and one that sends them.
#pragma once

#include "compose/composer.h"
#include "power/guardian.h"
#include "scanout/mode_chooser.h"
#include "scanout/presenter.h"
#include "scanout/reporter.h"

namespace lvds {

class Scanout {
 public:
  // Opens the device and takes the board's lines. The panel comes up with the first picture.
  Scanout(const Settings& settings, const Controls& controls, ScanoutEvents events);
  ~Scanout() { stop(); }
  Scanout(const Scanout&) = delete;
  Scanout& operator=(const Scanout&) = delete;

  // Returns when the panel is off, and all news of it has been told.
  void stop();
  // Between two owners the last picture stays, and no buffer of the first is kept.
  void hand_to(ScanoutEvents events);
  [[nodiscard]] bool failed() const { return failed_; }
  [[nodiscard]] bool is_on_plane() const { return on_plane_; }
  [[nodiscard]] bool is_feeding() { return power_.level(Signal::Data) != 0; }

  [[nodiscard]] const Connection& connection() const { return connection_; }
  Handover& handover() { return handover_; }
  FrameReturns& returns() { return composer_.returns(); }
  // See Handover::add().
  Outcome add(Picture picture, const PictureTime& time, Pacer pacer, GstClock* clock);
  DeviceMode choose_mode(double fps) { return modes_.choose(fps); }
  // Throws for a value that the panel cannot take. See Lineup::set_controls().
  void set_controls(const Controls& controls, bool at_once = true);
  // Holds playback back until the first picture can be seen, on devices where that is sure to come.
  Outcome wait_until_seen();
  // At the end of the stream: until its last refresh has gone out.
  Outcome finish();
  double level(Signal signal) { return power_.level(signal); }

 private:
  template <typename Work>
  bool attempt(Work work);
  void fail(const std::exception_ptr& error);
  void start_guardian();
  Presenter::Calls presenter_calls();
  void announce(const DeviceMode& mode);
  void compose(const Job& job, const std::shared_ptr<Slot>& slot);
  void draw();
  void present();

  Connection connection_;
  Reporter reporter_;
  ModeChooser modes_;
  Handover handover_;
  std::shared_ptr<Ring> ring_;
  ext::UrgentMutex composing_;  // guards the composer; taken before every other lock
  Composer composer_;
  std::atomic<bool> failed_ = false;
  std::optional<DeviceMode> announced_;  // belongs to the thread that has a job
  std::atomic<bool> on_plane_ = false;   // the last job's way
  std::atomic<bool> new_owner_ = true;
  Supervisor power_;
  Presenter presenter_;
  std::optional<Guardian> guardian_;
  std::thread drawing_;
  std::thread presenting_;
};

}  // namespace lvds
