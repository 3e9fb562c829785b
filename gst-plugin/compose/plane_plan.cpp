#include "compose/plane_plan.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "panel/range.h"

namespace lvds {
namespace {

using ext::CardCaps;
using ext::Placing;
using ext::PlaneCaps;

constexpr const char* kBt601 = "ITU-R BT.601 YCbCr";
constexpr const char* kBt709 = "ITU-R BT.709 YCbCr";
constexpr const char* kLimited = "YCbCr limited range";

// From each driver's source.
struct DriverFacts {
  const char* name;
  double most_smaller;  // how far its best plane scales
  double most_larger;
  bool keeps_format = false;  // a flip to another format or stride is accepted, and shows garbage
};
constexpr std::array<DriverFacts, 9> kDrivers{{{"vc4", kUnlimited, kUnlimited},
                                               {"rockchip", 8, 8},
                                               {"sun4i-drm", 16, kUnlimited},
                                               {"tidss", kUnlimited, 16},
                                               {"imx-drm", 1, 1},
                                               {"imx-lcdif", 1, 1, true},
                                               {"mxsfb-drm", 1, 1, true},
                                               {"pl111", 1, 1},
                                               {"vkms", 1, 1}}};

const DriverFacts* facts_of(const CardCaps& card) {
  const auto* found = std::ranges::find_if(
      kDrivers, [&](const DriverFacts& known) { return card.driver == known.name; });
  return found == kDrivers.end() ? nullptr : found;
}

// Rockchip's planes cannot be told a matrix. The first VOP, which has no zpos, uses BT.601.
std::string fixed_encoding(const CardCaps& card, const PlaneCaps& plane) {
  if (card.driver != "rockchip") return "";
  return plane.has_zpos ? kBt709 : kBt601;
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
unsigned rotation_for(const PlaneCaps& plane, const Orientation& turn) {
  for (const unsigned reflection :
       {0U, +ext::kReflectX, +ext::kReflectY, ext::kReflectX | ext::kReflectY}) {
    for (const unsigned angle : {ext::kTurn0, ext::kTurn90, ext::kTurn180, ext::kTurn270}) {
      const unsigned bits = angle | reflection;
      if ((bits & ~plane.rotations) == 0 && orientation_of(bits) == turn) return bits;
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

std::string scaling_refusal(const CardCaps& card, const PlaneRequest& request) {
  const DriverFacts* facts = facts_of(card);
  if (facts == nullptr) return "";
  Rect size = request.target;
  if (request.turn.transpose) std::swap(size.width, size.height);
  for (const double ratio :
       {1.0 * size.width / request.crop.width, 1.0 * size.height / request.crop.height}) {
    if (ratio <= facts->most_larger && 1 / ratio <= facts->most_smaller) continue;
    return cat("The planes of ", card.driver, " cannot scale ", request.crop.width, "x",
               request.crop.height, " to ", size.width, "x", size.height,
               ". Scale it upstream, as v4l2convert does, or set render-rectangle to the video's "
               "own size.");
  }
  const bool as_drawn = request.format == ext::PlaneFormat{ext::fourcc("XR24")} &&
                        request.target == request.panel &&
                        request.stride == size_t{4} * request.panel.width;
  if (!facts->keeps_format || as_drawn) return "";
  return cat(card.driver,
             " cannot change its format or stride while it runs. Convert upstream to unpadded BGRx "
             "of the panel's size.");
}

// How far a plane gets with a request, and what stops it.
struct Refusal {
  int progress = -1;
  std::string reason;
};

std::optional<Refusal> refusal_of(const CardCaps& card, const PlaneCaps& plane,
                                  const PlaneRequest& request) {
  if (!holds(plane.formats, request.format)) {
    return Refusal{0, cat("No plane takes ", ext::name_of_fourcc(request.format.fourcc),
                          request.format.modifier != 0 ? " with this modifier" : "",
                          ". Convert upstream to a format that `lvds-panel probe` lists.")};
  }
  const std::string fixed = fixed_encoding(card, plane);
  const bool told = holds(plane.encodings, request.encoding) && holds(plane.ranges, request.range);
  const bool suits =
      plane.encodings.empty() && fixed == request.encoding && request.range == kLimited;
  if (!request.encoding.empty() && !told && !suits) {
    return Refusal{1, cat("No plane can be set to ", request.encoding, ", ", request.range,
                          ", so the colours would be wrong. Convert upstream to RGB",
                          fixed.empty() ? "" : " or to " + fixed, ".")};
  }
  if (rotation_for(plane, request.turn) != 0) return {};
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
  const Rect visible = intersect(request.target, request.panel);
  if (visible.empty()) return {{}, "The video is outside the panel. Change render-rectangle."};
  Refusal best;
  PlaneChoice choice;
  for (size_t i = 0; i < (card.named_plane ? 1 : card.planes.size()); ++i) {
    const PlaneCaps& plane = card.planes[i];
    if (const auto refusal = refusal_of(card, plane, request)) {
      if (refusal->progress > best.progress) best = *refusal;
      continue;
    }
    best = {3, request.text
                   ? "No plane is left above the video for its subtitles. Turn them off, or blend "
                     "them upstream."
                   : "The plane that takes the video cannot be put on top. Name it with plane-id."};
    const ext::Box to{1.0 * visible.x, 1.0 * visible.y, 1.0 * visible.width, 1.0 * visible.height};
    add_plans(card,
              {i, 0, source_of(request, visible), to, rotation_for(plane, request.turn),
               request.encoding, request.range},
              request.text, choice.plans);
  }
  if (choice.plans.empty()) return {{}, best.reason};
  if (std::string reason = scaling_refusal(card, request); !reason.empty())
    return {{}, std::move(reason)};
  // Over black on the primary plane, the way back to drawing is a flip that every driver takes.
  constexpr size_t kMostTests = 6;
  std::ranges::stable_partition(choice.plans,
                                [](const ext::PlanePlan& plan) { return plan.black.has_value(); });
  choice.plans.resize(std::min(choice.plans.size(), kMostTests));
  return choice;
}

std::optional<bool> has_scaler(const CardCaps& card) {
  const DriverFacts* facts = facts_of(card);
  return facts == nullptr ? std::nullopt : std::optional(facts->most_larger > 1);
}

std::vector<ext::PlaneFormat> video_formats(const CardCaps& card) {
  if (const DriverFacts* facts = facts_of(card); facts != nullptr && facts->keeps_format)
    return {{ext::fourcc("XR24")}};
  std::vector<ext::PlaneFormat> formats;
  for (size_t i = 0; i < (card.named_plane ? 1 : card.planes.size()); ++i) {
    for (const ext::PlaneFormat& format : card.planes[i].formats) {
      if (!holds(formats, format)) formats.push_back(format);
    }
  }
  return formats;
}

}  // namespace lvds
