// SPDX-License-Identifier: LGPL-2.1-or-later
// Drives one panel: a thread that draws refreshes ahead of their time, and one that sends them.
#pragma once

#include "compose/composer.h"
#include "power/guardian.h"
#include "scanout/frame_input.h"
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

  // It has a panel that is fed, or that it keeps in standby.
  [[nodiscard]] bool holds_panel() {
    return power_.level(Signal::Data) != 0 || power_.is_resting();
  }

  [[nodiscard]] const OpenPanel& panel() const { return panel_; }
  FrameInput& input() { return input_; }
  [[nodiscard]] bool scales_fields(const Picture& picture) const {
    return composer_.offloader().scales_fields(picture);
  }
  DeviceMode choose_mode(double fps, bool in_mid_stream, bool for_picture);
  // Throws for a value that the panel cannot take. See FrameScheduler::set_controls().
  void set_controls(const Controls& controls, bool at_once = true);
  // Standby for want of a signal, beside that of the controls.
  void set_no_signal(bool standby);
  // In place of the video, until its next frame. The overlays stay.
  void show_black();
  // Nothing in standby. It may hold a buffer of upstream's, and may outlive this object.
  std::optional<Picture> picture_on_show();
  void redraw() {
    shared_.change([&] { shared_.scheduler.redraw(); });
  }
  Stats stats();
  [[nodiscard]] const HostDelays* host_delays() const { return presenter_.host_delays(); }
  // At the end of the stream, once it has drained. False if that has failed.
  bool finish();
  double level(Signal signal) { return power_.level(signal); }

 private:
  void fail(const std::exception_ptr& error);
  void halt();
  void ask_standby(bool& reason, bool wanted);
  void start_guardian();
  Presenter::Calls presenter_calls();
  void announce(const DeviceMode& mode);
  Drawn compose(const Job& job, const std::shared_ptr<Slot>& slot);
  void draw();
  void present();

  const Fail fail_ = [this](const std::exception_ptr& error) { fail(error); };
  ext::WorkQueue releases_{"lvds-release"};  // before all that may hold a frame
  OpenPanel panel_;
  Reporter reporter_;
  std::mutex choosing_;  // guards modes_
  ModeChooser modes_;
  SharedScheduler shared_;
  FrameInput input_{panel_, shared_, releases_};
  std::shared_ptr<Ring> ring_;
  ext::UrgentMutex composing_;  // guards the composer; taken before every other lock
  Composer composer_;
  std::atomic<bool> failed_ = false;
  std::optional<DeviceMode> announced_;  // the drawing thread's
  std::atomic<bool> new_owner_ = true;
  std::mutex
      asking_;  // guards the two reasons for standby; taken before the locks of all the parts
  bool standby_wanted_ = false;
  bool no_signal_ = false;
  bool warned_of_supply_ = false;
  Supervisor power_;
  Presenter presenter_;
  std::optional<Guardian> guardian_;
  std::thread drawing_;
  std::thread presenting_;
};

}  // namespace lvds
