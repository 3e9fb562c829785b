// SPDX-License-Identifier: LGPL-2.1-or-later
// Decides which picture each refresh shows and what is drawn next. It has no threads and no clock.
//
//   add() -> waiting -> next_job() -> current -> drawn() -> DrawnQueue -> take()
//
// check_invariants() states what holds between any two calls.
#pragma once

#include "cadence/drawn_queue.h"
#include "cadence/redraws.h"
#include "cadence/scheduling_policy.h"

namespace lvds {

class FrameScheduler {
 public:
  explicit FrameScheduler(Presentation device) : device_(device) {}

  [[nodiscard]] Scheduling scheduling() const { return scheduling_; }
  void set_scheduling(Scheduling scheduling);
  [[nodiscard]] const SchedulingPolicy& policy() const { return *policy_; }
  // The device was measured to have this period in this mode.
  void correct_period(const Mode& mode, double period_ns);
  [[nodiscard]] double period_of(const Mode& mode) const {
    return measured_ && measured_->first == mode ? measured_->second : mode.period_ns();
  }
  Timeline& timeline() { return at_.timeline; }
  Stats& stats() { return stats_; }

  // The pipeline's side. A picture with no time is a preroll. Returns the picture's id.
  uint64_t add(Picture picture, std::optional<PictureTime> time);
  [[nodiscard]] bool has_room() const { return waiting_.size() < policy_->queue_limit(); }
  // No picture follows. Returns the refresh after the last one's end, unless there has been none.
  std::optional<int64_t> end_stream();
  // Whether the newest picture has missed its refresh, and will have a later one.
  [[nodiscard]] bool owes_picture() const;
  void flush();
  // Pictures that keep their own controls take these only if they change `at_once`.
  void set_controls(const Controls& controls, bool at_once);
  void redraw() { redraws_.invalidate(); }
  // Those whose frames may still be read.
  std::vector<Picture*> pictures();

  // The picture on show, or the one that is about to be; nothing before the first.
  [[nodiscard]] std::optional<Picture> current() const;

  [[nodiscard]] uint64_t newest_id() const { return last_id_; }
  [[nodiscard]] const Controls& controls() const { return controls_; }

  // While the link is down or starting, only the newest picture is kept, as a still.
  //
  //   Running -> rest() -> Down -> wake() -> Starting -> resume() -> Running
  //
  // Nothing is drawn while it is down. wake() needs !is_drawing(), and has the first refresh drawn.
  enum class Link { Running, Down, Starting };
  [[nodiscard]] Link link() const { return link_; }
  void rest();
  void wake();
  void resume() { link_ = Link::Running; }

  // The drawing side. There is no next job until the last is drawn.
  [[nodiscard]] bool is_drawing() const { return drawing_; }
  [[nodiscard]] bool may_have_job() const;
  std::optional<Job> next_job();
  void drawn(const Job& job, Drawn drawn);

  // The sending side.
  [[nodiscard]] int64_t next() const { return at_.next; }
  [[nodiscard]] bool is_being_drawn() const;
  bool has_refresh() { return drawn_.at(at_.next) != nullptr; }
  bool can_start() { return has_refresh() && drawn_.queued() >= device_.head_start - 1; }
  void stall();
  // Both need has_refresh(). `advance` is false for a filler that is no part of the timeline.
  Refresh peek();
  Refresh take(bool advance);
  // Frees the buffers that will never be sent.
  void drop_drawn() { drawn_.drop_queued(); }

 private:
  void drop(std::vector<Picture>::iterator picture, const char* why);
  void drop_overtaken();

  [[nodiscard]] bool may_draw(int64_t refresh) const;
  [[nodiscard]] std::optional<int64_t> redraw_due() const;
  void check_invariants() const;

  const Presentation device_;
  Cursors at_;
  Scheduling scheduling_ = Scheduling::ByClock;
  std::unique_ptr<SchedulingPolicy> policy_ = SchedulingPolicy::make(scheduling_, device_, at_);
  std::optional<std::pair<Mode, double>> measured_;
  Stats stats_;
  Controls controls_;
  Link link_ = Link::Running;
  int64_t started_at_ = 0;  // the link's first refresh since it was down

  std::vector<Picture> waiting_;
  uint64_t last_id_ = 0;
  std::optional<Mode> last_mode_;
  std::optional<Picture> current_;  // the newest that has been a job
  bool drawing_ = false;            // of the refresh before Cursors::undrawn
  Redraws redraws_{device_.phases};
  DrawnQueue drawn_{device_.phases, stats_};
};

}  // namespace lvds
