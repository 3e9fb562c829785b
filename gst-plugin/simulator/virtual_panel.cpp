// SPDX-License-Identifier: LGPL-2.1-or-later
#include "simulator/virtual_panel.h"

#include "ext/log.h"
#include "simulator/snapshot.h"
#include "wire/driver_timing.h"

namespace lvds {

VirtualPanel::VirtualPanel(const std::string& snapshot) {
  traits_.name = "The virtual panel";
  traits_.simulated = true;
  if (!snapshot.empty()) snapshot_.emplace(snapshot);
}

void VirtualPanel::connect_panel(const Profile& profile, const Link& link, const WireFormat& wire) {
  profile_ = profile;
  link_ = link;
  wire_ = wire;
  signals_ = std::make_unique<SignalCheck>(profile, profile.signals(), profile.power.vdd_rise);
  if (link.framing != Framing::Framed) return;
  framer_.emplace(profile, link, wire.wiring, false);
  ++traits_.surfaces;  // it keeps the last picture
}

void VirtualPanel::on_signal(Micros now, Signal signal, double value) {
  const std::lock_guard lock(mutex_);
  levels_[signal] = value;
  signals_->change(now, signal, value);
}

void VirtualPanel::on_end(Micros now) {
  const std::lock_guard lock(mutex_);
  signals_->finish(now);
}

// It takes the mapping and the depth from its pins, so a wrong level there gives a wrong picture.
void VirtualPanel::start_receiver(const Mode& mode) {
  const auto selects = [&](Signal pin, bool strapped) {
    const std::optional<bool> on_level = profile_.pin_on_level[pin];
    return on_level ? (levels_[pin] != 0) == *on_level : strapped;
  };
  link_.mapping =
      selects(Signal::LvdsSelect, link_.mapping == Mapping::Jeida) ? Mapping::Jeida : Mapping::Vesa;
  link_.depth = selects(Signal::BitSelect, link_.depth == 10) ? 10 : std::min(link_.depth, 8);
  if (!wire_.lanes) link_.framing = Framing::Raster;
  LVDS_LOG(Virtual, Info, "by its pins, the panel takes ", name_of(link_.mapping), " at ",
           link_.depth, " bits");
  receiver_ = std::make_unique<Receiver>(
      profile_, link_, wire_.wiring, mode.clock_hz, [this](const ReceivedRefresh& got) {
        violations_.insert(violations_.end(), got.violations.begin(), got.violations.end());
      });
}

// With payload=rgb it stands in for the SoC's encoder too.
std::span<const uint8_t> VirtualPanel::encode(const ext::Surface& surface, const Mode& mode) {
  WireFormat format{.link = link_};
  if (wire_.encoder != Mapping::Auto) format.link.mapping = wire_.encoder;
  RowWriter encoder(profile_, format, mode, 1);
  encoded_.resize(encoder.row_bytes() * encoder.rows());
  const Canvas canvas{encoded_.data(), encoder.row_bytes(), {.odd = refreshes_ % 2 != 0}};
  encoder.write_blanking(canvas);
  for (int y = 0; y < surface.rows; ++y) {
    const auto* pixels = reinterpret_cast<const uint32_t*>(surface.data + y * surface.stride);
    encoder.write_row(canvas, y, {pixels, static_cast<size_t>(profile_.width)}, 0);
  }
  return encoded_;
}

void VirtualPanel::reject(const std::vector<Violation>& violations) const {
  if (violations.empty()) return;
  throw Error(Error::Kind::Violation,
              cat("After ", refreshes_, " refreshes, the virtual ", profile_.name,
                  " reports: ", describe(violations), ". Check the profile and the board file."));
}

void VirtualPanel::present(const std::shared_ptr<ext::Surface>& surface,
                           const ext::Timing& timing) {
  const std::lock_guard lock(mutex_);
  const Mode mode = mode_of(profile_, timing);
  if (!receiver_) start_receiver(mode);
  violations_ = signals_->take();
  if (link_.framing == Framing::Active) {
    for (const Violation& broken : check_mode(profile_, mode)) violations_.push_back(broken);
  }
  if (framer_) {
    for (const ext::Chunk& chunk : framer_->refresh(surface, timing))
      receiver_->feed({chunk.data.get(), chunk.size});
  } else if (wire_.lanes) {
    receiver_->feed({surface->data, surface->stride * surface->rows});
  } else {
    receiver_->feed(encode(*surface, mode));
  }
  receiver_->flush();
  LVDS_LOG(Virtual, Trace, "decoded refresh ", refreshes_, " with ", violations_.size(),
           " violations");
  ++refreshes_;
  shown_duty_ = levels_[Signal::Backlight] != 0 ? levels_[Signal::Duty] : 0;
  unsaved_ = true;
  reject(violations_);
}

void VirtualPanel::check_signals() {
  const std::lock_guard lock(mutex_);
  reject(signals_->take());
}

void VirtualPanel::save_snapshot() {
  const std::lock_guard lock(mutex_);
  if (snapshot_ && std::exchange(unsaved_, false)) {
    snapshot_->replace(snapshot_png(*receiver_, profile_, link_.depth, shown_duty_));
  }
}

}  // namespace lvds
