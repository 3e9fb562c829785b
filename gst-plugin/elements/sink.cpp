// SPDX-License-Identifier: LGPL-2.1-or-later
// The sink as the application sees it: its values, its start and its stop.
#include "elements/sink.h"

#include "compose/screenshot.h"
#include "elements/sink_stats.h"
#include "elements/system_defaults.h"
#include "ext/log.h"
#include "scanout/lingering.h"

namespace lvds {
namespace {

// With no element to post on, what happens to a lingering panel goes to the log.
ScanoutEvents events_for_log() {
  return {[](const Error& error) { LVDS_LOG(Element, Error, error.what()); },
          [](const std::string& text) { LVDS_LOG(Element, Warning, text); },
          [](const OpenPanel&, const Mode&) {}};
}

// A lingering panel holds a buffer, which must go before gst_deinit() frees the types of its metas.
// The registry is among the first things that it frees.
void end_lingering_with_gstreamer() {
  static std::once_flag once;
  const GWeakNotify end = [](gpointer, GObject*) { end_lingering(); };
  std::call_once(once, g_object_weak_ref, G_OBJECT(gst_registry_get()), end, nullptr);
}

}  // namespace

Sink::Sink(GstBaseSink* base)
    : base_(base), render_delay_(base), last_stats_(gst_structure_new_empty("panel-stats")) {}

std::shared_ptr<Scanout> Sink::scanout() {
  const std::lock_guard lock(mutex_);
  return scanout_;
}

// A value that the running panel cannot take does not end the video.
void Sink::change(const std::function<void(SinkValues&)>& edit) {
  const Fail refuse = [&](const std::exception_ptr& thrown) {
    const Error error = error_of(thrown);
    post_warning(element(), cat(error.what(), " The earlier value stays."), error.origin());
  };
  attempt(refuse, [&] {
    const std::lock_guard lock(mutex_);
    SinkValues edited = values_;
    edit(edited);
    if (scanout_)
      scanout_->set_controls(edited.controls, in_controller_ != std::this_thread::get_id());
    if (watch_) watch_->configure(edited.signal_timeout_s, edited.signal_action);
    values_ = std::move(edited);
  });
}

void Sink::set_overlay(GstVideoOverlayComposition* overlay) {
  const Composition copy = copy_of(overlay);
  const Composition earlier = values().overlay;  // so that it is let go with no lock held
  change([&](SinkValues& values) {
    values.overlay = shared_composition(overlay);
    values.controls.picture.overlay = copy;
  });
}

// A file that cannot be read while the sink is stopped is tried again at the start.
void Sink::set_overlay_file(const std::string& path) {
  Composition logo;
  std::exception_ptr failure;
  attempt([&](const std::exception_ptr& thrown) { failure = thrown; },
          [&] { logo = load_overlay(path); });
  change([&](SinkValues& values) {
    if (failure && scanout_) std::rethrow_exception(failure);
    values.overlay_file = path;
    values.controls.picture.logo = logo;
  });
}

MiniRef<GstSample> Sink::screenshot() {
  MiniRef<GstSample> sample;
  attempt(
      [&](const std::exception_ptr& thrown) { post_warning(element(), error_of(thrown).what()); },
      [&] {
        // It draws from copies, as holding the scan-out would keep the device busy after a stop.
        std::unique_lock lock(mutex_);
        if (!scanout_) return;
        std::optional<Picture> picture = scanout_->picture_on_show();
        const PanelConfig config = static_cast<const PanelConfig&>(scanout_->panel());
        const Direction mounted = scanout_->panel().display().mounted;
        lock.unlock();
        sample = screenshot_of(std::move(picture), config, mounted);
      });
  return sample;
}

void Sink::apply_defaults() {
  attempt([&](const std::exception_ptr& thrown) { bad_defaults_ = thrown; },
          [&] { apply_system_defaults(element()); });
}

std::shared_ptr<SignalWatch> Sink::watch() {
  const std::lock_guard lock(mutex_);
  return watch_;
}

SinkValues Sink::values() {
  const std::lock_guard lock(mutex_);
  return values_;
}

Controls Sink::controls() {
  const std::lock_guard lock(mutex_);
  return values_.controls;
}

StructureRef Sink::stats() {
  const std::lock_guard lock(mutex_);
  return scanout_ ? stats_of(*scanout_, chosen_)
                  : StructureRef(gst_structure_copy(last_stats_.get()));
}

void Sink::expose() {
  const std::lock_guard lock(mutex_);
  if (scanout_) scanout_->redraw();
}

void Sink::unlock() {
  ++unlocks_;
  const std::lock_guard lock(mutex_);
  if (scanout_) scanout_->input().wake();
}

void Sink::unlock_stop() {
  --unlocks_;
  ++interruptions_;
  const std::lock_guard lock(mutex_);
  if (scanout_) scanout_->input().wake();
}

void Sink::set_ready(bool ready) {
  const std::lock_guard lock(mutex_);
  ready_ = ready;
  probed_.reset();
}

Offer Sink::offer() {
  Offer offer{.lead = render_delay_.lead(), .shape = source_aspect(base_->sinkpad)};
  const std::lock_guard lock(mutex_);
  offer.window = values_.controls.picture.area;
  if (!scanout_ && !ready_) return offer;
  // playbin asks in READY, before the device is taken.
  if (!scanout_ && (!probed_ || probed_->first != values_.settings))
    probed_.emplace(values_.settings, probe_display(values_.settings));
  const Display display = scanout_ ? scanout_->panel().display() : probed_->second;
  offer.device_known = true;
  offer.card = display.card;
  if (offer.window.empty()) offer.window = {0, 0, display.width, display.height};
  // Upstream makes its pictures and its text upright.
  const bool turned = text_turn_of(values_.controls.picture, display.mounted).transpose;
  if (turned) std::swap(offer.window.width, offer.window.height);
  if (offer.shape) *offer.shape *= turned ? display.pixel_aspect : 1 / display.pixel_aspect;
  offer.covers = values_.controls.picture.fit == Fit::Cover;
  if (!values_.controls.picture.force_aspect_ratio) offer.shape.reset();
  if (!scanout_ || !offer.card) return offer;
  offer.allocate = [alive = std::weak_ptr(scanout_)](size_t bytes) {
    const std::shared_ptr<Scanout> started = alive.lock();
    return started ? started->panel().device->planes()->allocate(bytes) : ext::Fd();
  };
  return offer;
}

void Sink::start() {
  if (scanout()) stop();  // a failed preroll has left the element in READY
  ScanoutEvents events{
      [this](const Error& error) { post_error(element(), error); },
      [this](const std::string& text) { post_warning(element(), text); },

      [this](const OpenPanel& panel, const Mode& mode) {
        LVDS_LOG(Negotiation, Info, "the mode is ", mode.text());
        gst_element_post_message(
            element(), gst_message_new_element(GST_OBJECT_CAST(base_),
                                               describe_mode("lvds-mode", panel, mode).release()));
      }};
  if (bad_defaults_) std::rethrow_exception(bad_defaults_);
  const SinkValues wanted = values();
  if (!wanted.overlay_file.empty() && !wanted.controls.picture.logo) {
    const Composition logo = load_overlay(wanted.overlay_file);
    change([&](SinkValues& values) { values.controls.picture.logo = logo; });
  }
  started_with_ = wanted.settings;
  started_with_.lingers = wanted.linger_s > 0;
  std::shared_ptr<Scanout> started = take_over(started_with_);
  if (started) {
    LVDS_LOG(Power, Info, "taking over a panel that lingers");
    started->hand_to(std::move(events));
    started->set_no_signal(false);
  } else {
    started = std::make_shared<Scanout>(started_with_, wanted.controls, std::move(events));
  }
  pacing_ = wanted.pacing;
  tagged_ = GST_VIDEO_ORIENTATION_IDENTITY;
  const std::lock_guard lock(mutex_);
  started->set_controls(values_.controls);
  scanout_ = std::move(started);
  watch_ = std::make_shared<SignalWatch>(element(), *scanout_);
  watch_->configure(values_.signal_timeout_s, values_.signal_action);
  chosen_.reset();
}

void Sink::play() {
  if (const auto watching = watch()) watching->set_playing(true);
}

void Sink::pause() {
  if (const auto watching = watch()) watching->set_playing(false);
  if (const auto started = scanout()) started->input().pause();
}

void Sink::stop() {
  // The base class leaves the pad active where a start has failed half way.
  gst_pad_set_active(base_->sinkpad, FALSE);
  format_.reset();
  rate_ = {};
  active_format_ = {};
  dropped_ = 0;
  splitter_.reset();
  scheduling_.reset();
  std::shared_ptr<Scanout> ending;
  std::shared_ptr<SignalWatch> watching;
  {
    const std::lock_guard lock(mutex_);
    ending = std::move(scanout_);
    watching = std::move(watch_);
    if (!ending) return;
    last_stats_ = stats_of(*ending, chosen_);
    LVDS_LOG(Element, Info, take_string(gst_structure_to_string(last_stats_.get())));
  }
  watching.reset();
  const std::chrono::duration<double> time(values().linger_s);
  if (time.count() <= 0 || ending->failed() || !ending->holds_panel()) {
    ending->stop();
    const std::lock_guard lock(mutex_);
    return add_host_delays(*ending, last_stats_.get());
  }
  ending->hand_to(events_for_log());
  end_lingering_with_gstreamer();
  linger(std::move(ending), started_with_, time);
}

}  // namespace lvds
