// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/offloader.h"

#include "ext/log.h"
#include "picture/input/dma_frame.h"

namespace lvds {
namespace {

constexpr uint64_t kPicturesBetweenTries = 60;
// A table has to have an entry for each 8-bit level.
constexpr int kLeastGammaSize = 256;

// Two fields, each tried directly and as a copy, and the whole frame.
constexpr size_t kMostAttempts = 6;

constexpr const char* kRefused =
    "The driver refuses this frame on each plane that might take it. Its memory may not be "
    "contiguous, or its stride, size or scale not allowed. GST_DEBUG=lvdsplanes:5 logs each try, "
    "and "
    "drm.debug=0x14 has the kernel say why.";

bool is_tiled(const Picture& picture) { return picture.frame->format().modifier != 0; }

// The same surface, which keeps `memory` for as long as the display may read it.
std::shared_ptr<ext::Surface> keeping(std::shared_ptr<const void> memory,
                                      std::unique_ptr<ext::Surface> surface) {
  const auto both = std::make_shared<std::pair<decltype(memory), decltype(surface)>>(
      std::move(memory), std::move(surface));
  return {both, both->second.get()};
}

}  // namespace

Offloader::Offloader(const PanelConfig& config, const Output& output, Offload wanted)
    : panel_{0, 0, config.profile.width, config.profile.height},
      output_(output),
      wanted_(wanted),
      planes_(output.device.planes()),
      curve_(config.profile.optics, output.depth.bits) {
  if (planes_ != nullptr) card_ = planes_->caps();
  card_.encoding = config.board.plane_encoding;
  if (planes_ != nullptr) formats_ = video_formats(card_);
}

const char* Offloader::lack_of_planes(const Picture& picture) const {
  if (wanted_ == Offload::Off) return "offload is off. Set it to auto.";
  if (picture.blank) return "There is no signal, so black is drawn.";
  if (planes_ == nullptr)
    return "Only a KMS device has planes. Set device to one, if the panel is on it.";
  if (output_.wire.lanes)
    return "Only the CPU makes lane words. Set payload=rgb, if the SoC has an encoder.";
  if (output_.wire.wiring.moves_pixels())
    return "The board file moves pixels between ports. Set that in the device tree instead.";
  if (exact_ && !picture.frame->in_dmabuf()) {
    return picture.frame->is_borrowed() || picture.field
               ? "The frame is in system memory. Use a decoder that gives dmabufs, or set "
                 "offload=auto."
               : "Upstream has asked for its buffers back, so a copy of the frame is drawn.";
  }
  return nullptr;
}

// A stage that is there only by default is left out, and so is any stage for a tiled frame.
const char* Offloader::work_for_cpu(const Picture& picture, const Recipe& recipe,
                                    Result& result) const {
  struct Stage {
    bool runs;
    bool by_default;
    const char* reason;
    const char* without;
  };
  const PictureControls& controls = picture.controls.picture;
  const ColourSpace& colour = picture.frame->format().colour;
  // By itself, the sink dithers only where the link is too shallow for 8-bit video.
  const bool dithers =
      recipe.dither != Dither::None && (controls.dither != Dither::Auto || output_.depth.bits < 8);
  for (const auto& [runs, by_default, reason, without] :
       {Stage{exact_ && recipe.deinterlacing, false,
              "The CPU deinterlaces. Deinterlace upstream, or set deinterlace=false."},
        {colour.needs_tone_map(), true,
         "The CPU maps HDR and BT.2020 colours. Convert them upstream.",
         "HDR and BT.2020 colours are not mapped, and look pale."},
        {!plane_colours(colour).exact, true,
         "KMS has no name for this matrix or range. Convert upstream to NV12 or BGRx.",
         "KMS has no name for the video's matrix or range, so colours are a little off."},
        {recipe.blend_alpha, false, "The CPU blends alpha. Set ignore-alpha=true.",
         "Alpha is ignored."},
        {recipe.scale_method != ScaleMethod::Bilinear && recipe.layout.scales(), false,
         "A plane's scaler has its own filter. Set scale-method=bilinear.",
         "The plane scales with its own filter, and not by scale-method."},
        {recipe.colour_map.has_value(), false,
         "The CPU corrects colours. Set colour-correction=false.", "Colours are not corrected."},
        {recipe.overdrive, controls.overdrive == Overdrive::Auto,
         "The CPU does overdrive. Set overdrive=off.", "There is no overdrive."},
        {dithers, controls.dither == Dither::Auto, "The CPU dithers. Set dither=none.",
         "Dither is left to the display, so gradients may show bands."}}) {
    if (!runs) continue;
    if (exact_ || !(by_default || is_tiled(picture))) return reason;
    result.approximations.push_back(without);
  }
  return nullptr;
}

const char* Offloader::work_beyond_tables(const PlaneRequest& request, const Recipe& recipe) const {
  const int gamma_size = card_.whole_screen ? card_.gamma_size : 0;
  const bool lifts = recipe.balance.brightness != 0;
  const bool mixes = Balance{.brightness = recipe.balance.brightness} != recipe.balance;
  if ((recipe.levels || lifts) && gamma_size < kLeastGammaSize) {
    return "The sink has no GAMMA_LUT here for OPC, grey correction, brightness or the idle "
           "action. Turn those off.";
  }
  if (recipe.follows_picture && ext::facts_of(card_).slow_gamma)
    return "This display flickers or slows down with each new GAMMA_LUT. Set opc=off.";
  if (mixes && !(card_.whole_screen && card_.ctm))
    return "The sink has no CTM here for contrast, hue or saturation. Leave those at their "
           "defaults.";
  // The tables come after the planes are blended.
  if (((lifts || mixes) && request.text) ||
      (lifts && intersect(request.target, panel_) != panel_)) {
    return "The display's colour balance would change the overlays or the black bars too. Leave "
           "the balance at its defaults.";
  }
  // The cure swaps bits, so a level between two entries, which a display may interpolate, is
  // garbage.
  const bool whole_levels =
      request.encoding.empty() && !request.text && !mixes &&
      request.crop.width * request.crop.height == request.target.width * request.target.height &&
      (request.format.fourcc == ext::fourcc("XR24") ||
       request.format.fourcc == ext::fourcc("XB24"));
  if (output_.wire.encoder != Mapping::Auto &&
      (gamma_size != kLeastGammaSize || output_.wire.link.depth != 8 || !whole_levels)) {
    return "A GAMMA_LUT is exact for encoder-mapping only with 256 entries and unscaled 8-bit RGB. "
           "Set the encoder's data-mapping to the panel's.";
  }
  return nullptr;
}

ext::ColourTables Offloader::tables_for(const Picture& picture, const Recipe& recipe) {
  const GammaGoal goal{recipe.balance.brightness, recipe.levels,
                       output_.wire.encoder != Mapping::Auto};
  if (std::exchange(gamma_goal_, goal) != goal) {
    gamma_ = goal == GammaGoal{} ? nullptr
                                 : std::make_shared<const std::vector<uint16_t>>(
                                       gamma_table(goal, curve_, output_.wire, card_.gamma_size));
  }
  return {gamma_, balance_matrix(picture.frame->format().colour, recipe.balance)};
}

// The CPU has no time to deinterlace HD, and bob is what a scaler does.
bool Offloader::prefers_scaler(const Picture& picture) const {
  return !exact_ && lack_of_planes(picture) == nullptr &&
         ext::facts_of(card_).has_scaler.value_or(true) &&
         (picture.frame->format().is_hd() || is_tiled(picture) ||
          picture.controls.picture.deinterlace_method == DeinterlaceMethod::Bob);
}

Offloader::Attempt& Offloader::attempt_for(const PlaneRequest& request) {
  const auto known = std::ranges::find(attempts_, request, &Attempt::request);
  if (known != attempts_.end()) {
    attempts_.splice(attempts_.begin(), attempts_, known);
    return attempts_.front();
  }
  if (attempts_.size() == kMostAttempts) attempts_.pop_back();
  Attempt& fresh = attempts_.emplace_front(Attempt{request, plan_planes(card_, request)});
  LVDS_LOG(Planes, Debug, fresh.choice.plans.size(), " plans for ",
           ext::name_of_fourcc(request.format.fourcc), " of ", request.crop.width, "x",
           request.crop.height, ". ", fresh.choice.reason);
  return fresh;
}

bool Offloader::stack(const Picture& picture, const Recipe& recipe, ext::DmaFrame& frame,
                      std::optional<int> field, const std::shared_ptr<Slot>& copy, Result& result) {
  const auto refuse = [&](std::string_view reason) {
    result.reason = reason;
    return false;
  };
  const PlaneColours colours = plane_colours(picture.frame->format().colour);
  const PlaneRequest request{frame.format,
                             frame.planes[0].stride,
                             recipe.layout.crop,
                             recipe.layout.turn,
                             recipe.layout.target,
                             panel_,
                             colours.encoding,
                             colours.range,
                             text_.update(*picture.frame, recipe.layout.overlays, panel_),
                             exact_,
                             frame.planes[0].id != frame.planes.back().id,
                             field};
  const char* beyond_tables = work_beyond_tables(request, recipe);
  if (beyond_tables != nullptr && (exact_ || !is_tiled(picture))) return refuse(beyond_tables);
  auto& [asked, choice, retry_from] = attempt_for(request);
  if (choice.plans.empty()) return refuse(choice.reason);
  if (picture.id < retry_from) return refuse(kRefused);
  const ext::TextLayer text =
      request.text ? text_.layer(*picture.frame, panel_, *planes_) : ext::TextLayer{};
  if ((request.text && !text.surface) || (copy && !copy->copy.attach(*planes_, frame)))
    return refuse("The display has no memory for another buffer. Give its driver more (cma=).");

  const ext::ColourTables tables =
      beyond_tables != nullptr ? ext::ColourTables{} : tables_for(picture, recipe);
  for (auto plan = choice.plans.begin(); plan != choice.plans.end(); ++plan) {
    auto surface = planes_->stack(*plan, frame, text, tables, picture.mode.timing);
    if (!surface) continue;
    const bool other_colours =
        plan->video.encoding != request.encoding || plan->video.range != request.range;
    for (const auto& [applies, approximation] :
         {std::pair{other_colours, plan->video.encoding.empty()
                                       ? "The plane's YUV matrix is not known, so colours may be a "
                                         "little off; name it as yuv-matrix in the board file."
                                       : "The plane lacks the video's YUV matrix or range, so "
                                         "colours are a little off."},
          {choice.moves_edges, "The video's edges are moved to where the plane can start and end."},
          {beyond_tables != nullptr, "The colour balance and the grey curve are not applied."}}) {
      if (applies) result.approximations.push_back(approximation);
    }
    std::rotate(choice.plans.begin(), plan, plan + 1);  // the next frame starts with this one
    result.surface =
        copy ? keeping(copy, std::move(surface)) : keeping(picture.frame, std::move(surface));
    return true;
  }
  // Before the first refresh, a driver cannot say all that it takes.
  retry_from = picture.id + (picture.id < 4 ? 1 : kPicturesBetweenTries);
  return refuse(kRefused);
}

bool Offloader::show_directly(const Picture& picture, const Recipe& recipe,
                              std::optional<int> field, Result& result) {
  std::optional<ext::DmaFrame> frame = dma_frame_of(*picture.frame);
  if (!frame) {
    result.reason = "No plane takes this format. Convert upstream to NV12 or BGRx.";
    return false;
  }
  if (field) {
    frame->height /= 2;
    for (ext::DmaFrame::Plane& plane : frame->planes) {
      plane.offset += *field * plane.stride;
      plane.stride *= 2;
    }
  }
  if (!stack(picture, recipe, *frame, field, nullptr, result)) return false;
  result.reason = "The display's planes show the frame from its own memory.";
  return true;
}

bool Offloader::show_copy(const Picture& picture, const Recipe& recipe, std::optional<int> field,
                          const std::shared_ptr<Slot>& slot, Result& result) {
  const VideoFrame& frame = *picture.frame;
  const GstVideoInfo& whole = frame.layout();
  const bool yuv = frame.format().colour.yuv;
  if (exact_ || is_tiled(picture)) return false;
  if (!yuv && !recipe.layout.scales()) {
    if (!frame.in_dmabuf())
      result.reason =
          "The frame is RGB in system memory and is not scaled, so drawing it is one copy.";
    return false;
  }
  std::optional<Deinterlacing> how = recipe.deinterlacing;
  if (how) how->method = field ? DeinterlaceMethod::Bob : DeinterlaceMethod::Adaptive;
  const Use use{.fields = how && !field};
  const GstVideoFormatInfo* own = gst_video_format_get_info(readable_form_of(whole.finfo, use));
  const bool converts = yuv && !holds(formats_, ext::PlaneFormat{fourcc_of(own->format)});
  ext::DmaFrame copy = PlaneCopy::layout(converts ? GST_VIDEO_FORMAT_NV12 : own->format,
                                         whole.width, whole.height / (field ? 2 : 1));
  if (!stack(picture, recipe, copy, field, slot, result)) return false;

  Scene scene;
  const FrameSource::Closing closing(source_);
  source_.open(frame, picture.neighbour.get(),
               {how, false, false, {0, 0, whole.width, whole.height}}, scene);
  if (scene.make_rows) scene.make_rows(0, whole.height);
  slot->copy.fill(copy, scene.source, converts ? nullptr : own);
  result.copied = true;
  result.reason =
      use.fields ? "The CPU deinterlaces into a buffer of the display, and the planes show that."
                 : "The CPU copies the frame to a buffer of the display, and the planes show that.";
  if (converts && (own->depth[0] > 8 || own->h_sub[1] == 0) && whole.finfo->n_components > 1)
    result.approximations.push_back(
        "No plane takes the video's format, so it is cut to 8-bit 4:2:0.");
  return true;
}

Offloader::Result Offloader::show(const Picture& picture, const Recipe& recipe,
                                  const std::shared_ptr<Slot>& slot) {
  if (planes_ != nullptr) planes_->tidy();
  Result result;
  const char* reason = lack_of_planes(picture);
  if (reason == nullptr) reason = work_for_cpu(picture, recipe, result);
  const auto shown = [&](const Recipe& how, std::optional<int> field) {
    return reason == nullptr && (show_directly(picture, how, field, result) ||
                                 show_copy(picture, how, field, slot, result));
  };
  const std::optional<Deinterlacing>& fields = recipe.deinterlacing;
  bool done = false;
  if (!fields) {
    done = shown(recipe, {});
  } else if (is_tiled(picture) || fields->context.film == std::array{false, false}) {
    Recipe whole = recipe;  // film's own frame, or one whose rows cannot be told apart
    whole.deinterlacing.reset();
    done = shown(whole, {});
    if (!fields->context.film)
      result.approximations.push_back("Both fields show at once, so motion is combed.");
  } else {
    if (prefers_scaler(picture) || fields->context.lone)
      scaled_last_field_ = done = shown(recipe, fields->field);
    if (done && fields->method != DeinterlaceMethod::Bob && !fields->context.lone)
      result.approximations.push_back(
          "The scaler shows each field by itself (bob), so fine lines may flicker.");
    if (!done && reason == nullptr && fields->method != DeinterlaceMethod::Bob)
      done = show_copy(picture, recipe, {}, slot, result);
    if (!done && result.reason.empty())
      result.reason = "The CPU does bob, as the planes have no scaler.";
  }
  return done ? result : Result{nullptr, reason != nullptr ? reason : result.reason};
}

}  // namespace lvds
