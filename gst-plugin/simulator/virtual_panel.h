// SPDX-License-Identifier: LGPL-2.1-or-later
// device=virtual: a panel in software, which decodes each refresh and checks it and the control
// signals against the profile.
#pragma once

#include <mutex>

#include "ext/device.h"
#include "ext/fd.h"
#include "power/trace.h"
#include "simulator/receiver.h"
#include "simulator/signal_check.h"
#include "wire/framer.h"
#include "wire/row_writer.h"

namespace lvds {

class VirtualPanel : public ext::Device, public SignalListener {
 public:
  // `snapshot` is a path, or empty.
  explicit VirtualPanel(const std::string& snapshot);

  // `link` stands in for the straps of the select pins that the panel does not have.
  void connect_panel(const Profile& profile, const Link& link, const WireFormat& wire);

  void on_signal(Micros now, Signal signal, double value) override;
  void on_end(Micros now) override;

  // These throw an Error that names each broken rule.
  void present(const std::shared_ptr<ext::Surface>& surface, const ext::Timing& timing) override;
  void check_signals();

  void save_snapshot();

 private:
  void start_receiver(const Mode& mode);
  std::span<const uint8_t> encode(const ext::Surface& surface, const Mode& mode);
  void reject(const std::vector<Violation>& violations) const;

  std::mutex mutex_;  // guards every member; a leaf lock
  std::optional<ext::OutputFile> snapshot_;
  Profile profile_;
  Link link_;
  WireFormat wire_;
  std::unique_ptr<SignalCheck> signals_;
  PerSignal<double> levels_;
  std::optional<RecordFramer> framer_;
  std::unique_ptr<Receiver> receiver_;
  std::vector<Violation> violations_;
  std::vector<uint8_t> encoded_;
  int64_t refreshes_ = 0;
  double shown_duty_ = 0;
  bool unsaved_ = false;
};

}  // namespace lvds
