// Decides which picture each refresh shows and what is drawn next. It has no threads and no clock.
//
//   add() -> waiting -> next_job() -> drawn() -> ready -> take() -> held, by phase
//
// With sync, and by arrival, time moves the refreshes on. Else they go as far as the timestamps
// have decided: up to the horizon.
#pragma once

#include <utility>
#include <vector>

#include "cadence/refresh.h"
#include "cadence/timeline.h"

namespace lvds {

class Lineup {
 public:
  // The first `head_start` refreshes are drawn before any is sent, whatever may follow.
  // For a device that is `watched` as it plays, little is drawn ahead, so that changes show at
  // once.
  Lineup(int phases, int head_start, bool watched)
      : phases_(phases), head_start_(head_start), watched_(watched) {}

  [[nodiscard]] bool synced() const { return synced_; }
  [[nodiscard]] bool by_arrival() const { return pacer_ == Pacer::Arrival; }
  void set_pacer(Pacer pacer);
  // The device was measured to have this period in this mode.
  void correct_period(const Mode& mode, double period_ns);
  [[nodiscard]] double period_of(const Mode& mode) const {
    return measured_ && measured_->first == mode ? measured_->second : mode.period_ns();
  }
  Timeline& timeline() { return timeline_; }
  Stats& stats() { return stats_; }

  // The pipeline's side. A picture with no time is a preroll, and is shown as soon as can be.
  [[nodiscard]] bool has_room() const;
  uint64_t add(Picture picture, const std::optional<PictureTime>& time);
  // The next picture is in hand, and will be added with this time.
  void foretell(const PictureTime& time) { foretold_ = time; }
  // No picture follows. Returns the refresh after the last one's end.
  int64_t end_stream();
  // By arrival a picture that was drawn too late for its refresh gets the next.
  [[nodiscard]] bool owes_picture() const {
    return by_arrival() && (!waiting_.empty() || (current_ && current_->id > shown_id_));
  }
  void flush();
  // Without sync each picture keeps the controls that it came with, unless they change `at_once`.
  void set_controls(const Controls& controls, bool at_once);
  void redraw();
  // Every place that holds a frame, so that it can be exchanged for a copy.
  std::vector<std::shared_ptr<const VideoFrame>*> frames();
  // Those that are no longer needed. Letting go of one runs code of the application's.
  std::vector<Picture> take_discarded() { return std::exchange(discarded_, {}); }

  // The drawing side. There is no next job until the last is drawn.
  [[nodiscard]] bool may_have_job() const;
  std::optional<Job> next_job();
  void drawn(const Job& job, Drawn drawn);

  // The sending side.
  [[nodiscard]] int64_t next() const { return next_; }
  // Whether the timestamps have decided the next refresh.
  [[nodiscard]] bool decided() const { return synced_ || next_ < horizon_; }
  [[nodiscard]] bool is_being_drawn() const;
  // Whether there is anything to send next. It may be an older picture while one is being drawn.
  bool has_refresh();
  bool can_start() { return has_refresh() && std::ssize(ready_) >= head_start_ - 1; }
  // Without sync: the panel cannot wait, so the last picture gets one more refresh.
  void stretch();
  [[nodiscard]] bool stretched() const { return stretched_; }
  [[nodiscard]] Refresh peek() const;
  // `advance` is false for a filler that is no part of the timeline.
  Refresh take(bool advance);
  // Takes the next few refreshes, where they are sure to be the last one again. Returns how many.
  int take_repeats();
  // Whether the next picture should come soon, and would still have its lead at refresh `by`.
  [[nodiscard]] bool expects_picture(int64_t by) const;
  // Frees the buffers that will never be sent.
  void drop_ready() { ready_.clear(); }

 private:
  void place_synced(Picture& picture, const PictureTime& time, int64_t start);
  void place_unsynced(Picture& picture, const PictureTime& time, int64_t start);
  void place_on_arrival(Picture& picture, const PictureTime& time);
  void discard(Picture& picture, bool counts);
  // By arrival, a newer picture takes the place of one that is drawn and not yet sent.
  [[nodiscard]] int64_t earliest() const {
    return by_arrival() && phases_ == 1 ? next_ : std::max(cursor_, next_);
  }
  [[nodiscard]] int64_t next_picture_from() const;
  [[nodiscard]] bool is_certain(int64_t refresh) const;
  [[nodiscard]] std::optional<int64_t> redraw_due() const;
  [[nodiscard]] bool uses_own_controls() const { return !synced_ && !stretched_; }

  int phases_;
  int head_start_;
  bool watched_;
  Pacer pacer_ = Pacer::Clock;
  bool synced_ = true;  // not by the timestamps alone
  std::optional<std::pair<Mode, double>> measured_;
  Timeline timeline_;
  Stats stats_;
  Controls controls_;
  bool controls_taken_ = false;  // a refresh has gone out with them

  // Both queues are short, and a deque would allocate for each entry.
  std::vector<Picture> waiting_;
  std::vector<Picture> discarded_;
  uint64_t last_id_ = 0;
  PictureTime foretold_;
  std::optional<Mode> last_mode_;
  int64_t last_first_ = -1;
  std::optional<int64_t> last_end_time_;  // nothing at the start of a stretch of timestamps
  int64_t end_ = 0;
  int64_t horizon_ = 0;
  bool stretched_ = false;

  std::optional<Picture> current_;
  int64_t cursor_ = 0;  // the first refresh that nothing has been drawn for
  std::optional<int64_t> drawing_;
  std::optional<int64_t> redraw_at_;
  std::optional<int64_t> changes_at_;
  unsigned phases_drawn_ = 0;  // a bit for each phase that has the settled picture
  bool outdated_ = false;      // the controls changed during the drawing

  std::vector<Refresh> ready_;
  std::array<std::optional<Refresh>, 4> held_;
  int64_t next_ = 0;
  uint64_t shown_id_ = 0;
};

}  // namespace lvds
