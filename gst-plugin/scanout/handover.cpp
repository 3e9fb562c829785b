#include "scanout/handover.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace lvds {
namespace {

using namespace std::chrono_literals;
using std::chrono::steady_clock;

// A capture that is further behind the clock than this skips ahead, as a late device would.
constexpr int64_t kBehindNs = 250'000'000;
constexpr auto kReaderPatience = 500ms;
constexpr auto kReleaseWait = 500ms;
constexpr size_t kMostObserved = 64;

std::optional<std::chrono::milliseconds> patience_of(const Connection& connection) {
  const ext::Pace pace = connection.device->traits().pace;
  if (pace == ext::Pace::Timer || pace == ext::Pace::Device || connection.switches_power())
    return 0ms;
  return pace == ext::Pace::Reader ? std::optional(kReaderPatience) : std::nullopt;
}

}  // namespace

Handover::Handover(const Connection& connection)
    : pace_(connection.device->traits().pace),
      returns_at_start_(connection.device->traits().returns_at_start),
      lag_(connection.device->traits().lag),
      phases_(connection.phases()),
      patience_(patience_of(connection)),
      // V4L2 drivers start at their second buffer, and data is due soon after VDD.
      lineup_(phases_, patience_ == 0ms ? phases_ : 0, pace_ != ext::Pace::None) {}

template <typename Condition>
Outcome Handover::wait(Lock& lock, Condition done) {
  to_pipeline_.wait(lock, [&] { return stopped_ || interrupted_ || done(); });
  if (stopped_) return Outcome::Stopped;
  return done() ? Outcome::Done : Outcome::Interrupted;
}

void Handover::unlock(Lock& lock) {
  const std::vector<Picture> discarded = lineup_.take_discarded();
  lock.unlock();
}

void Handover::follow_device(int64_t clock_ahead_ns) {
  for (const auto& [index, time] : observed_) {
    const int64_t on_clock =
        std::chrono::nanoseconds(time.time_since_epoch()).count() + clock_ahead_ns;
    lineup_.stats().underruns += lineup_.timeline().observe(index, on_clock);
  }
  observed_.clear();
}

void Handover::queue(Lock& lock, Picture picture, const std::optional<PictureTime>& time) {
  std::erase_if(lent_, [](const Loan& loan) { return loan.buffer.expired(); });
  lent_.push_back({picture.frame, picture.frame->hold(), picture.frame->format().modifier == 0});
  added_id_ = lineup_.add(std::move(picture), time);
  unlock(lock);
  to_presenter_.notify_one();
}

Outcome Handover::add_still(Picture picture, Pacer pacer) {
  Lock lock(mutex_);
  if (stopped_) return Outcome::Stopped;
  end_playing();
  lineup_.set_pacer(pacer);
  // Where the timestamps alone decide, only a panel that must be fed gets a preroll.
  if (pacer != Pacer::Stamps || patience_ == 0ms) queue(lock, std::move(picture), {});
  wake_drawer();
  return Outcome::Done;
}

Outcome Handover::add(Picture picture, const PictureTime& time, Pacer pacer, GstClock* clock) {
  Lock lock(mutex_);
  lineup_.set_pacer(pacer);
  if (const Outcome room = wait(lock, [&] { return lineup_.has_room(); }); room != Outcome::Done)
    return room;
  lock.unlock();
  const SteadyTime before = steady_clock::now();
  const auto now = static_cast<int64_t>(clock != nullptr ? gst_clock_get_time(clock) : 0);
  const SteadyTime after = steady_clock::now();
  lock.lock();
  if (clock_ && !clock_->is(clock)) end_playing();
  if (clock != nullptr && !clock_) {
    clock_ = std::make_shared<PlayClock>(clock);
    const double refreshes = (returns_at_start_ ? 2 : 1) + lag_;
    const auto until_next =
        last_taken_ + std::chrono::duration_cast<std::chrono::nanoseconds>(period_ * refreshes) -
        after;
    const auto ahead =
        pace_ == ext::Pace::None ? 0ns : std::max<std::chrono::nanoseconds>(0ns, until_next);
    lineup_.timeline().anchor(lineup_.next(), now + ahead.count());
  }
  // The two clocks were read at one moment, unless this thread was put aside between them.
  if (after - before < 1ms)
    follow_device(now - std::chrono::nanoseconds(after.time_since_epoch()).count());
  queue(lock, std::move(picture), time);
  return Outcome::Done;
}

std::optional<Job> Handover::job_at_once() {
  Lock lock(mutex_);
  std::optional<Job> job = halted_ ? std::nullopt : lineup_.next_job();
  unlock(lock);
  return job;
}

void Handover::foretell(const PictureTime& time) {
  const Lock lock(mutex_);
  lineup_.foretell(time);
}

Outcome Handover::wait_until_seen() {
  Lock lock(mutex_);
  return wait(lock,
              [&] { return seen_id_ >= added_id_ || (!lineup_.synced() && patience_ != 0ms); });
}

Outcome Handover::finish() {
  Lock lock(mutex_);
  // The lamp may go off next, so the refreshes that the device holds must reach the glass first.
  const int64_t end = lineup_.end_stream() + static_cast<int64_t>(std::ceil(lag_));
  to_drawer_.notify_one();
  to_presenter_.notify_one();
  return wait(lock, [&] { return sent_ >= end && !lineup_.owes_picture(); });
}

void Handover::interrupt(bool interrupted) {
  const Lock lock(mutex_);
  interrupted_ = interrupted;
  to_pipeline_.notify_all();
}

void Handover::end_playing() {
  if (clock_) std::exchange(clock_, nullptr)->cancel();
  observed_.clear();
}

void Handover::pause() {
  const Lock lock(mutex_);
  end_playing();
}

void Handover::flush() {
  Lock lock(mutex_);
  end_playing();
  lineup_.flush();
  unlock(lock);
  to_drawer_.notify_one();
  to_presenter_.notify_one();
}

void Handover::set_controls(const Controls& controls, bool at_once) {
  const Lock lock(mutex_);
  lineup_.set_controls(controls, at_once);
  to_drawer_.notify_one();
}

void Handover::redraw() {
  const Lock lock(mutex_);
  lineup_.redraw();
  to_drawer_.notify_one();
}

void Handover::release_frames() {
  Lock lock(mutex_);
  {
    std::map<std::shared_ptr<const VideoFrame>, std::shared_ptr<const VideoFrame>> copies;
    for (const auto& lent : lent_) {
      if (lent.can_return && !lent.frame.expired()) copies[lent.frame.lock()] = nullptr;
    }
    copies.erase(nullptr);
    lock.unlock();
    for (auto& [frame, copy] : copies) copy = frame->detached();
    lock.lock();
    for (auto* place : lineup_.frames()) {
      if (const auto found = copies.find(*place); found != copies.end()) *place = found->second;
    }
    lock.unlock();
  }
  lock.lock();
  if (std::exchange(any_zero_copy_, false)) lineup_.redraw();
  to_drawer_.notify_one();
  // A frame is let go when it has been drawn, or when the flip away from it is done.
  const auto deadline = steady_clock::now() + kReleaseWait;
  while (!stopped_ && !interrupted_ && steady_clock::now() < deadline &&
         !std::all_of(lent_.begin(), lent_.end(),
                      [](const Loan& loan) { return loan.buffer.expired() || !loan.can_return; })) {
    to_pipeline_.wait_for(lock, 1ms);
  }
}

Stats Handover::stats() {
  const Lock lock(mutex_);
  return lineup_.stats();
}

void Handover::reset_stats() {
  const Lock lock(mutex_);
  lineup_.stats() = {};
}

void Handover::stop() {
  halt();
  const Lock lock(mutex_);
  stopped_ = true;
  to_pipeline_.notify_all();
}

void Handover::halt() {
  const Lock lock(mutex_);
  halted_ = true;
  lineup_.drop_ready();
  end_playing();
  to_drawer_.notify_one();
  to_presenter_.notify_one();
}

std::optional<Job> Handover::next_job() {
  Lock lock(mutex_);
  std::optional<Job> job;
  to_drawer_.wait(lock, [&] { return halted_ || (job = lineup_.next_job()); });
  unlock(lock);
  if (job && job->fresh) to_pipeline_.notify_all();
  return job;
}

void Handover::drawn(const Job& job, Drawn drawn, std::chrono::nanoseconds took) {
  Lock lock(mutex_);
  any_zero_copy_ = any_zero_copy_ || drawn.zero_copy;
  lineup_.stats().draws += drawn.zero_copy ? 0 : 1;
  lineup_.stats().draw_time += drawn.zero_copy ? 0ns : took;
  lineup_.stats().bytes_read += drawn.bytes_read;
  lineup_.drawn(job, std::move(drawn));
  const bool may_draw = lineup_.may_have_job();
  lock.unlock();
  if (may_draw) to_drawer_.notify_one();
  to_presenter_.notify_one();
}

std::optional<Refresh> Handover::first_refresh() {
  Lock lock(mutex_);
  while (!halted_) {
    if (lineup_.can_start()) return lineup_.peek();
    to_presenter_.wait(lock);
  }
  return {};
}

// A device's own clock may be a little fast, and it fills its FIFO or queue at once.
std::chrono::nanoseconds Handover::step() const {
  return pace_ == ext::Pace::Device ? period_ * 199 / 200 : period_;
}

void Handover::keep_pace(Lock& lock) {
  const auto on_pipeline_clock = [&] { return pace_ == ext::Pace::None && clock_; };
  const auto on_timer = [&] { return lineup_.synced() || halted_ || pace_ == ext::Pace::Timer; };
  while (on_pipeline_clock() || (on_timer() && steady_clock::now() < due_)) {
    if (!on_pipeline_clock()) {
      to_presenter_.wait_until(lock, due_);
      continue;
    }
    const std::shared_ptr<PlayClock> clock = clock_;
    const int64_t due = lineup_.timeline().time_of(lineup_.next());
    lock.unlock();
    const bool reached = clock->wait_until(due);
    lock.lock();
    if (!reached || clock != clock_) continue;
    if (const int64_t now = clock->now(); now - due > kBehindNs) {
      lineup_.stats().underruns += lineup_.timeline().observe(lineup_.next(), now);
    }
    return;
  }
}

// Returns false where the device cannot wait any longer, and gets a filler.
bool Handover::wait_for_drawing(Lock& lock) {
  while (!halted_) {
    const bool has_refresh = lineup_.has_refresh();
    const bool hurried = lineup_.synced() && pace_ != ext::Pace::None;
    if (has_refresh && lineup_.decided() && (hurried || !lineup_.is_being_drawn())) return true;
    const bool can_fill = !lineup_.decided() || (has_refresh && phases_ == 1 && patience_ == 0ms);
    if (lineup_.synced() || !patience_ || !can_fill || sent_ == 0) {
      to_presenter_.wait(lock);
      continue;
    }
    const SteadyTime deadline = last_taken_ + period_ + *patience_;
    if (steady_clock::now() < deadline) {
      to_presenter_.wait_until(lock, deadline);
    } else if (lineup_.decided()) {
      return false;
    } else {
      lineup_.stretch();
      to_drawer_.notify_one();
    }
  }
  return true;
}

std::optional<Refresh> Handover::next_refresh() {
  Lock lock(mutex_);
  // A stalled pipeline's refreshes are paced too, or a fast reader would get them without end.
  if (lineup_.stretched() && pace_ != ext::Pace::Device) {
    to_presenter_.wait_until(lock, last_taken_ + period_, [&] { return !lineup_.stretched(); });
  }
  keep_pace(lock);
  // Such a device is given each refresh a whole period early, and half of that can go to the
  // camera.
  if (lineup_.by_arrival() && returns_at_start_) {
    to_presenter_.wait_until(lock, last_sent_ + period_ / 2, [&] { return halted_; });
  }
  const bool advance = wait_for_drawing(lock);
  if (!lineup_.has_refresh()) return {};
  Refresh refresh = lineup_.take(advance);
  // While the pipeline stalls, each refresh is decided in time to be drawn.
  if (lineup_.stretched()) lineup_.stretch();

  period_ = std::chrono::nanoseconds(std::llround(lineup_.period_of(refresh.picture.mode.mode)));
  last_taken_ = steady_clock::now();
  const bool starts_timer = sent_ == 0 && pace_ != ext::Pace::Device;
  const int burst = starts_timer ? 0 : 2 + static_cast<int>(lag_);
  due_ = std::clamp(due_, last_taken_ - period_ * burst, last_taken_) + step();
  const bool may_draw = lineup_.may_have_job();
  lock.unlock();
  if (may_draw) to_drawer_.notify_one();
  return refresh;
}

Outlook Handover::look_ahead(bool takes_repeats) {
  const Lock lock(mutex_);
  if (!clock_) return {};
  const int repeats = takes_repeats ? lineup_.take_repeats() : 0;
  due_ += repeats * step();
  last_taken_ += repeats * period_;
  return {repeats, lineup_.expects_picture(lineup_.next() - (repeats > 0 ? 1 : 0))};
}

void Handover::observe(int64_t index) {
  const Lock lock(mutex_);
  if (!clock_ || pace_ == ext::Pace::None) return;
  observed_.emplace_back(
      index,
      steady_clock::now() + std::chrono::duration_cast<std::chrono::nanoseconds>(period_ * lag_));
  if (observed_.size() > kMostObserved) observed_.pop_front();
}

void Handover::correct_period(const Mode& mode, double period_ns) {
  const Lock lock(mutex_);
  lineup_.correct_period(mode, period_ns);
}

void Handover::sent(const Refresh& refresh, bool lit) {
  Lock lock(mutex_);
  sent_ = lineup_.next();
  last_sent_ = steady_clock::now();
  if (lit) seen_id_ = std::max(seen_id_, refresh.picture.id);
  lock.unlock();
  to_pipeline_.notify_all();
}

}  // namespace lvds
