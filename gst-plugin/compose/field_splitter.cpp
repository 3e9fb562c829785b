// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/field_splitter.h"

#include <algorithm>
#include <span>
#include <utility>

#include "picture/input/field_order.h"

namespace lvds {
namespace {

constexpr std::array kOwnFrame{false, false};
constexpr int kMostWholeFrames = 3;  // in a row, in 3:2

bool adapts(const Picture& picture) {
  const PictureControls& controls = picture.controls.picture;
  return !picture.fields_by_scaler && controls.deinterlace &&
         controls.deinterlace_method == DeinterlaceMethod::Adaptive;
}

Use use_of(const Picture& picture) {
  return {.alpha = !picture.controls.picture.ignore_alpha, .fields = true};
}

bool alike(const VideoFrame& a, const VideoFrame& b) {
  return a.layout().finfo == b.layout().finfo && a.layout().width == b.layout().width &&
         a.layout().height == b.layout().height && a.crop() == b.crop();
}

// A field lies between the neighbour's and its own frame's other field if it is on that side.
void give_neighbour(std::span<Picture> fields, const std::shared_ptr<const VideoFrame>& neighbour,
                    bool later) {
  for (Picture& field : fields) field.neighbour = neighbour;
  (later ? fields.back() : fields.front()).context.between = true;
}

}  // namespace

FramePictures FieldSplitter::split(const Picture& picture) const {
  const std::vector<int> fields = fields_of(*picture.frame);
  if (fields.empty() || !picture.controls.picture.deinterlace) return {picture};
  FramePictures pictures(fields.size(), picture);
  for (size_t i = 0; i < fields.size(); ++i) {
    pictures[i].field = fields[backwards_ ? fields.size() - 1 - i : i];
    pictures[i].context.lone = fields.size() == 1;
    // Only a frame that is whole has a field repeated.
    if (fields.size() == 3) pictures[i].context.film = kOwnFrame;
  }
  return pictures;
}

Picture FieldSplitter::woven(Picture first, int field, const VideoFrame* second) {
  first.frame = weaver_.weave(*first.frame, field, second != nullptr ? *second : *first.frame);
  mark_woven(*first.frame, field, second);
  return first;
}

Picture FieldSplitter::preview(Picture picture, bool backwards) {
  backwards_ = backwards;
  previewed_ = true;
  if (const auto lone = lone_field_of(*picture.frame)) {
    picture.frame = copier_.copy(*picture.frame, use_of(picture));
    return split(woven(picture, lone->field.value_or(0), nullptr)).front();
  }
  FramePictures fields = split(picture);
  if (fields.size() == 2 && last_ && adapts(picture)) {
    fields[0].frame = copier_.copy(*picture.frame, use_of(picture));
    if (alike(*fields[0].frame, *last_)) give_neighbour(fields, last_, false);
  }
  return fields.front();
}

// A film frame is shown from its first field where its frame holds the second too, or may wait for
// it, to be `on_time`. Else it is shown from its second, and so are all of 3:2, to keep their beat.
// Returns whether the last field starts a film frame.
bool FieldSplitter::find_film(FramePictures& fields, const VideoFrame& last, bool on_time) {
  const VideoFrame& frame = *fields[0].frame;
  const Source now = readers_[0].open(frame, {}, frame.crop());
  const Source before = readers_[1].open(last, {}, last.crop());
  const int first = fields[0].field.value_or(0);
  const auto early = film_.next(likeness_of(now, first, before, before));
  const auto late = film_.next(likeness_of(now, 1 - first, now, before));
  for (FrameReader& reader : readers_) reader.close();

  const std::array across{first == 1, first == 0};  // its first field and the last frame's second
  if (late) fields[1].context.film = late->starts ? across : kOwnFrame;
  if (!waiting_.empty() && awaits_film_ && early && !early->starts)
    waiting_.back().context.film = {first == 0, first == 1};
  if (late && !late->starts && (on_time || !late->three_two)) {
    fields[0].context.film = kOwnFrame;
  } else if (early && !early->starts) {
    fields[0].context.film = across;
  } else if (early && early->three_two && !on_time) {
    fields[0].context.film = {true, true};
  }
  return late && late->starts;
}

void FieldSplitter::add_frame(Picture picture, bool may_wait, std::vector<FramePictures>& ready) {
  // A mixed stream may flag only the two frames in five of 3:2 that comb. The others keep the beat.
  const size_t count = fields_of(*picture.frame).size();
  whole_frames_ = count == 0 ? std::min(whole_frames_ + 1, kMostWholeFrames + 1) : 0;
  const bool whole = count == 0 && last_ && whole_frames_ <= kMostWholeFrames;
  const bool paired = adapts(picture) && (count >= 2 || whole);
  if (paired && picture.frame->is_borrowed()) {
    picture.frame = copier_.copy(*picture.frame, use_of(picture));
  }
  FramePictures fields = split(picture);
  const auto last = std::exchange(last_, paired ? picture.frame : nullptr);
  const bool follows = paired && last && alike(*last, *picture.frame);
  if (follows && !whole) give_neighbour(fields, last, false);
  if (follows && !waiting_.empty()) {
    give_neighbour(std::span(waiting_).subspan(awaits_film_ ? 1 : 0), picture.frame, true);
    if (awaits_film_) waiting_.back().context.film.reset();
  }

  bool starts_film = false;
  if (follows && whole) {
    FramePictures unseen(2, picture);
    unseen[0].field = 1 - last_field_;
    find_film(unseen, *last, may_wait);
  } else if (follows && fields.size() == 2 && !last_repeated_ && fields[0].field != last_field_) {
    starts_film = find_film(fields, *last, may_wait);
  } else {
    film_ = {};
    // Flagged 3:2 repeats a field of every other frame.
    for (Picture& field : fields) {
      if (follows && last_repeated_) field.context.film = kOwnFrame;
    }
  }
  last_field_ = fields.back().field.value_or(last_field_);
  last_repeated_ = fields.size() == 3;
  if (!waiting_.empty()) ready.push_back(std::exchange(waiting_, {}));
  // One frame alone cannot tell fine still lines from motion.
  const bool starts_stream = std::exchange(previewed_, false) && paired && !last;
  if (may_wait && (starts_stream || starts_film)) {
    awaits_film_ = starts_film;
    waiting_ = std::move(fields);
  } else {
    ready.push_back(std::move(fields));
  }
}

void FieldSplitter::add_lone_field(Picture picture, bool may_wait,
                                   std::vector<FramePictures>& ready) {
  const LoneField lone = lone_field_of(*picture.frame).value_or(LoneField{});
  const int field = lone.field.value_or(half_ ? 1 - half_->second : lone.first.value_or(0));
  picture.frame = copier_.copy(*picture.frame, use_of(picture));
  if (const auto half = std::exchange(half_, std::nullopt)) {
    const auto& [earlier, its_field] = *half;
    if (its_field != field && alike(*earlier.frame, *picture.frame)) {
      return add_frame(backwards_ ? woven(picture, field, earlier.frame.get())
                                  : woven(earlier, its_field, picture.frame.get()),
                       may_wait, ready);
    }
    add_frame(woven(earlier, its_field, nullptr), may_wait, ready);
  }
  if (lone.first && (*lone.first == field) == backwards_) {
    add_frame(woven(picture, field, nullptr), may_wait, ready);
  } else {
    half_.emplace(std::move(picture), field);
  }
}

std::vector<FramePictures> FieldSplitter::add(Picture picture, bool backwards, bool may_wait) {
  backwards_ = backwards;
  std::vector<FramePictures> ready;
  if (lone_field_of(*picture.frame)) {
    add_lone_field(std::move(picture), may_wait, ready);
  } else {
    add_frame(std::move(picture), may_wait, ready);
  }
  return ready;
}

std::vector<FramePictures> FieldSplitter::drain() {
  std::vector<FramePictures> ready;
  if (!waiting_.empty()) ready.push_back(std::exchange(waiting_, {}));
  if (const auto half = std::exchange(half_, std::nullopt)) {
    add_frame(woven(half->first, half->second, nullptr), false, ready);
  }
  return ready;
}

void FieldSplitter::reset() {
  previewed_ = false;
  half_.reset();
  waiting_.clear();
  last_.reset();
}

}  // namespace lvds
