// SPDX-License-Identifier: LGPL-2.1-or-later
#include "planes/plane_plan.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "panel/range.h"

namespace lvds {
namespace {

using ext::CardCaps;
using ext::DriverFacts;
using ext::Placing;
using ext::PlaneCaps;

// The encoding and the range with which this plane would show the frame.
std::pair<std::string_view, std::string_view> colours_on(const CardCaps& card,
                                                         const PlaneCaps& plane,
                                                         const PlaneRequest& request) {
  if (request.encoding.empty()) return {};
  const std::string_view nearest = holds(plane.encodings, request.encoding) ? request.encoding
                                   : holds(plane.encodings, ext::kBt709)    ? ext::kBt709
                                                                            : ext::kBt601;
  return {plane.encodings.empty() ? fixed_encoding(card) : nearest,
          holds(plane.ranges, request.range) ? request.range : ext::kLimitedRange};
}

bool has_own_colours(const PlaneRequest& request, const Placing& video) {
  return video.encoding == request.encoding && video.range == request.range;
}

Orientation orientation_of(unsigned bits) {
  Orientation turn{(bits & (ext::kTurn90 | ext::kTurn270)) != 0,
                   (bits & (ext::kTurn180 | ext::kTurn270)) != 0,
                   (bits & (ext::kTurn180 | ext::kTurn90)) != 0};
  if ((bits & ext::kReflectX) != 0) (turn.transpose ? turn.flip_y : turn.flip_x) ^= true;
  if ((bits & ext::kReflectY) != 0) (turn.transpose ? turn.flip_x : turn.flip_y) ^= true;
  return turn;
}

// 0 where the plane has none that gives this turn.
unsigned rotation_for(const DriverFacts& facts, const PlaneCaps& plane,
                      const PlaneRequest& request) {
  const bool upright = !request.encoding.empty() && !facts.flips_yuv_upright;
  const unsigned allowed = plane.rotations & ~(upright ? +ext::kReflectY : 0U);
  for (const unsigned reflection :
       {0U, +ext::kReflectX, +ext::kReflectY, ext::kReflectX | ext::kReflectY}) {
    for (const unsigned angle : {ext::kTurn0, ext::kTurn90, ext::kTurn180, ext::kTurn270}) {
      const unsigned bits = angle | reflection;
      if ((bits & ~allowed) == 0 && orientation_of(bits) == request.turn) return bits;
    }
  }
  return 0;
}

// The part of the frame that lands on `visible`.
ext::Box source_of(const PlaneRequest& request, const Rect& visible) {
  const auto& [crop, target, turn] = std::tie(request.crop, request.target, request.turn);
  const auto share = [](int start, int size, int whole, bool flip) {
    return std::pair{static_cast<double>(flip ? whole - start - size : start) / whole,
                     static_cast<double>(size) / whole};
  };
  auto across = share(visible.x - target.x, visible.width, target.width, turn.flip_x);
  auto down = share(visible.y - target.y, visible.height, target.height, turn.flip_y);
  if (turn.transpose) std::swap(across, down);
  // Down to KMS's 16 bits of fraction, so that the far edge stays inside the frame.
  const auto fixed = [](double value) { return std::floor(value * 65536 + 1e-3) / 65536; };
  return {fixed(crop.x + across.first * crop.width), fixed(crop.y + down.first * crop.height),
          fixed(across.second * crop.width), fixed(down.second * crop.height)};
}

// Moves one side of the source inwards to where the driver can start and end. The picture keeps its
// place on the panel, and where it is not scaled it stays so. Returns whether it moved by a pixel.
bool snap(double& start, double& size, double& shown, int end, int start_step, int size_step) {
  const double new_start = std::ceil(std::floor(start) / start_step) * start_step;
  const double new_size =
      std::floor(std::min(std::round(size), end - new_start) / size_step) * size_step;
  const bool moves = new_start - start >= 1 || size - new_size >= 1;
  if (size == shown) shown = new_size;
  start = new_start;
  size = new_size;
  return moves;
}

// The video's two rectangles. Returns whether its edges have moved.
bool place_video(const DriverFacts& facts, const PlaneRequest& request, Placing& video) {
  const Rect visible = intersect(request.target, request.panel);
  ext::Box& from = video.from = source_of(request, visible);
  ext::Box& to =
      video.to = {1.0 * visible.x, 1.0 * visible.y, 1.0 * visible.width, 1.0 * visible.height};
  const auto& [crop, turn] = std::tie(request.crop, request.turn);
  double& to_across = turn.transpose ? to.height : to.width;
  double& to_down = turn.transpose ? to.width : to.height;
  int last_row = crop.y + crop.height;
  if (request.field) {
    // The odd rows lie one row of the frame lower than the even ones. Few drivers take a fraction
    // of a row, so that is made up for on the panel.
    const double row = std::min(std::round(to_down / from.height), to_down - 1);
    to_down -= row;
    if ((*request.field == 1) != (turn.transpose ? turn.flip_x : turn.flip_y))
      (turn.transpose ? to.x : to.y) += row;
    from.y /= 2;
    from.height = std::min(from.height / 2, (last_row /= 2) - from.y);
  }
  if (facts.source_step == 0) return false;
  const int chroma = request.encoding.empty() ? 1 : 2;
  const int column = chroma == 2 ? facts.source_step : std::max(1, facts.source_step / 4);
  const bool moved = snap(from.x, from.width, to_across, crop.x + crop.width, column, chroma);
  return snap(from.y, from.height, to_down, last_row, chroma, chroma) || moved;
}

// What the driver would refuse or get wrong, on whichever plane.
std::string driver_refusal(const DriverFacts& facts, const PlaneRequest& request,
                           const Placing& video) {
  Rect size = request.target;
  if (request.turn.transpose) std::swap(size.width, size.height);
  const int rows = request.crop.height / (request.field ? 2 : 1);
  for (const double ratio : {1.0 * size.width / request.crop.width, 1.0 * size.height / rows}) {
    if (ratio == 1 || (facts.has_scaler.value_or(true) && ratio <= facts.most_larger &&
                       1 / ratio <= facts.most_smaller))
      continue;
    return cat("The planes of ", facts.name, " cannot scale ", request.crop.width, "x", rows,
               " to ", size.width, "x", size.height,
               ". Scale it upstream, as v4l2convert does, or set render-rectangle to the video's "
               "own size.");
  }
  if (video.from.width <= 0 || video.from.height <= 0)
    return "Too little of the video is on the panel for a plane. Change render-rectangle.";
  if (facts.one_buffer && request.split) {
    return cat(facts.name,
               " cannot show a frame that is in several dmabufs. Have the source use a "
               "single-planar format.");
  }
  if (!facts.crops_nv15 && request.format.fourcc == ext::fourcc("NV15") && video.from.x != 0)
    return cat(facts.name, " cannot crop the left of NV15. Have the decoder give NV12.");
  const bool as_drawn = request.format == ext::PlaneFormat{ext::fourcc("XR24")} &&
                        request.target == request.panel &&
                        request.stride == size_t{4} * request.panel.width;
  if (!facts.keeps_format || as_drawn) return "";
  return cat(facts.name,
             " cannot change its format or stride while it runs. Convert upstream to unpadded BGRx "
             "of the panel's size.");
}

// How far a plane gets with a request, and what stops it.
struct Refusal {
  int progress = -1;
  std::string reason;
};

std::optional<Refusal> refusal_of(const CardCaps& card, const PlaneCaps& plane,
                                  const PlaneRequest& request, const Placing& video) {
  if (!holds(plane.formats, request.format.listed())) {
    return Refusal{0, cat("No plane takes ", ext::name_of_fourcc(request.format.fourcc),
                          request.format.modifier != 0 ? " with this modifier" : "",
                          ". Convert upstream to a format that `lvds-panel probe` lists.")};
  }
  const std::string_view fixed = fixed_encoding(card);
  if (request.exact && !has_own_colours(request, video)) {
    return Refusal{1, cat("No plane can be set to ", request.encoding, ", ", request.range,
                          ", so the colours would be wrong. Convert upstream to RGB",
                          fixed.empty() ? "" : cat(" or to ", fixed), ".")};
  }
  if (video.rotation != 0) return {};
  return Refusal{2,
                 "No plane can turn or mirror the video this way. Turn it upstream, or change "
                 "video-direction or mounting."};
}

// Puts the layers in order, each as low as it goes. False where the planes cannot be stacked so.
bool stack_up(const CardCaps& card, ext::PlanePlan& plan) {
  int below = -1;
  for (Placing* layer :
       {plan.black ? &*plan.black : nullptr, &plan.video, plan.text ? &*plan.text : nullptr}) {
    if (layer == nullptr) continue;
    const PlaneCaps& plane = card.planes[layer->plane];
    below = layer->zpos = std::max(below + 1, plane.lowest);
    if (below > plane.highest) return false;
  }
  return true;
}

// Every way to put black under the video and text over it.
void add_plans(const CardCaps& card, const Placing& video, bool text,
               std::vector<ext::PlanePlan>& plans) {
  const auto primary = static_cast<size_t>(std::ranges::find_if(card.planes, &PlaneCaps::primary) -
                                           card.planes.begin());
  ext::PlanePlan plan{.video = video};
  if (primary < card.planes.size() && primary != video.plane) plan.black = {primary};
  if (!text && stack_up(card, plan)) plans.push_back(plan);
  for (size_t i = 0; text && i < card.planes.size(); ++i) {
    if (i == video.plane || !holds(card.planes[i].formats, ext::PlaneFormat{ext::fourcc("AR24")}))
      continue;
    ext::PlanePlan with_text = plan;
    with_text.text = {i};
    if (i == primary) with_text.black.reset();
    if (stack_up(card, with_text)) plans.push_back(with_text);
  }
}

}  // namespace

PlaneChoice plan_planes(const CardCaps& card, const PlaneRequest& request) {
  if (intersect(request.target, request.panel).empty())
    return {{}, "The video is outside the panel. Change render-rectangle."};
  Refusal best;
  const DriverFacts& facts = ext::facts_of(card);
  Placing video;
  PlaneChoice choice{.moves_edges = place_video(facts, request, video)};
  for (size_t i = 0; i < (card.named_plane ? 1 : card.planes.size()); ++i) {
    const PlaneCaps& plane = card.planes[i];
    video.plane = i;
    video.rotation = rotation_for(facts, plane, request);
    std::tie(video.encoding, video.range) = colours_on(card, plane, request);
    if (const auto refusal = refusal_of(card, plane, request, video)) {
      if (refusal->progress > best.progress) best = *refusal;
      continue;
    }
    best = {3, request.text
                   ? "No plane is left above the video for subtitles and overlays. Turn them off, "
                     "or blend "
                     "them upstream."
                   : "The plane that takes the video cannot be put on top. Name it with plane-id."};
    add_plans(card, video, request.text, choice.plans);
  }
  if (choice.plans.empty()) return {{}, best.reason};
  if (std::string reason = driver_refusal(facts, request, video); !reason.empty())
    return {{}, std::move(reason)};
  if (request.exact && choice.moves_edges) {
    return {{},
            cat(facts.name,
                " cannot start or end the video on an odd row or column. Change the crop or "
                "render-rectangle.")};
  }
  // Over black on the primary plane, the way back to drawing is a flip that every driver takes.
  constexpr size_t kMostTests = 6;
  std::ranges::stable_partition(choice.plans,
                                [](const ext::PlanePlan& plan) { return plan.black.has_value(); });
  std::ranges::stable_partition(choice.plans, [&](const ext::PlanePlan& plan) {
    return has_own_colours(request, plan.video);
  });
  choice.plans.resize(std::min(choice.plans.size(), kMostTests));
  return choice;
}

std::string_view fixed_encoding(const CardCaps& card) {
  if (std::ranges::any_of(card.planes,
                          [](const PlaneCaps& plane) { return !plane.encodings.empty(); }))
    return {};
  return card.encoding.empty() ? ext::facts_of(card).encoding : card.encoding;
}

std::vector<ext::PlaneFormat> video_formats(const CardCaps& card) {
  if (ext::facts_of(card).keeps_format) return {{ext::fourcc("XR24")}};
  std::vector<ext::PlaneFormat> formats;
  for (size_t i = 0; i < (card.named_plane ? 1 : card.planes.size()); ++i) {
    for (const ext::PlaneFormat& format : card.planes[i].formats) {
      if (!holds(formats, format)) formats.push_back(format);
    }
  }
  return formats;
}

}  // namespace lvds
