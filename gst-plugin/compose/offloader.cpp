#include "compose/offloader.h"

#include "picture/input/dma_frame.h"

namespace lvds {
namespace {

constexpr uint64_t kPicturesBetweenTries = 60;
// A table has to have an entry for each 8-bit level.
constexpr int kLeastGammaSize = 256;

constexpr const char* kRefused =
    "The driver refuses this frame on each plane that might take it. Its memory may not be "
    "contiguous, or its stride, "
    "size or scale not allowed; drm.debug=0x14 has the kernel say which.";

}  // namespace

Offloader::Offloader(const Profile& profile, const Output& output, Offload wanted)
    : panel_{0, 0, profile.width, profile.height},
      output_(output),
      wanted_(wanted),
      planes_(output.device.planes()),
      curve_(profile.optics, output.depth.bits) {}

const char* Offloader::work_for_cpu(const Picture& picture, const Recipe& recipe) const {
  const WireFormat& wire = output_.wire;
  const PictureControls& controls = picture.controls.picture;
  // By itself, the sink dithers only where the link is too shallow for 8-bit video.
  const bool dithers =
      recipe.dither != Dither::None && (controls.dither != Dither::Auto || output_.depth.bits < 8);
  for (const auto& [applies, reason] :
       {std::pair{wanted_ == Offload::Off, "offload is off. Set it to auto."},
        {planes_ == nullptr,
         "Only a KMS device has planes. Set device to one, if the panel is on it."},
        {wire.lanes, "Only the CPU makes lane words. Set payload=rgb, if the SoC has an encoder."},
        {wire.wiring.moves_pixels(),
         "The board file moves pixels between ports. Set that in the device tree instead."},
        {!picture.frame->in_dmabuf(),
         "The frame is in system memory. Use a decoder that gives dmabufs, or one that takes the "
         "sink's pool."},
        {recipe.deinterlacing.has_value(),
         "The CPU deinterlaces. Deinterlace upstream, or set deinterlace=false."},
        {picture.frame->format().colour.needs_tone_map(),
         "The CPU maps HDR and BT.2020 colours. Convert them upstream."},
        {recipe.blend_alpha, "The CPU blends alpha. Set ignore-alpha=true."},
        {recipe.colour_map.has_value(), "The CPU corrects colours. Set colour-correction=false."},
        {recipe.overdrive, "The CPU does overdrive. Set overdrive=off."},
        {dithers, "The CPU dithers. Set dither=none."}}) {
    if (applies) return reason;
  }
  return nullptr;
}

const char* Offloader::work_beyond_tables(const PlaneRequest& request, const Recipe& recipe) const {
  const ext::CardCaps& card = planes_->caps();
  const int gamma_size = card.whole_screen ? card.gamma_size : 0;
  const bool lifts = recipe.balance.brightness != 0;
  const bool mixes = Balance{.brightness = recipe.balance.brightness} != recipe.balance;
  if ((recipe.levels || lifts) && gamma_size < kLeastGammaSize) {
    return "The sink has no GAMMA_LUT here for OPC, grey correction, brightness or the idle "
           "action. Turn those off.";
  }
  if (mixes && !(card.whole_screen && card.ctm))
    return "The sink has no CTM here for contrast, hue or saturation. Leave those at their "
           "defaults.";
  // The tables come after the planes are blended.
  if (((lifts || mixes) && request.text) ||
      (lifts && intersect(request.target, panel_) != panel_)) {
    return "The display's colour balance would change the subtitles or the black bars too. Leave "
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
                                 : std::make_shared<const std::vector<uint16_t>>(gamma_table(
                                       goal, curve_, output_.wire, planes_->caps().gamma_size));
  }
  return {gamma_, balance_matrix(picture.frame->format().colour, recipe.balance)};
}

Offloader::Result Offloader::show(const Picture& picture, const Recipe& recipe) {
  if (planes_ != nullptr) planes_->tidy();
  if (const char* reason = work_for_cpu(picture, recipe)) return {nullptr, reason};
  const VideoFrame& frame = *picture.frame;
  const std::optional<PlaneColours> colours = plane_colours(frame.format().colour);
  const std::optional<ext::DmaFrame> described = dma_frame_of(frame);
  if (!described || !colours)
    return {nullptr,
            "KMS has no name for this format, matrix or range. Convert upstream to NV12 or BGRx."};

  const ext::TextLayer& text = text_.layer_for(frame, recipe.layout, panel_, *planes_);
  const PlaneRequest request{described->format,      described->planes[0].stride,
                             frame.crop(),           recipe.layout.turn,
                             recipe.layout.target,   panel_,
                             colours->encoding,      colours->range,
                             text.surface != nullptr};
  if (const char* reason = work_beyond_tables(request, recipe)) return {nullptr, reason};
  if (request != request_) {
    request_ = request;
    choice_ = plan_planes(planes_->caps(), request);
    retry_from_ = 0;
  }
  if (choice_.plans.empty()) return {nullptr, choice_.reason};
  if (picture.id < retry_from_) return {nullptr, kRefused};

  const ext::ColourTables tables = tables_for(picture, recipe);
  for (auto plan = choice_.plans.begin(); plan != choice_.plans.end(); ++plan) {
    if (auto surface = planes_->stack(*plan, *described, text, tables, picture.mode.timing)) {
      std::rotate(choice_.plans.begin(), plan, plan + 1);  // the next frame starts with this one
      // The surface keeps the frame for as long as the display may read it.
      const auto both = std::make_shared<std::pair<decltype(picture.frame), decltype(surface)>>(
          picture.frame, std::move(surface));
      return {{both, both->second.get()},
              "The display's planes show the frame from its own memory."};
    }
  }
  // Before the first refresh, a driver cannot say all that it takes.
  retry_from_ = picture.id + (picture.id < 4 ? 1 : kPicturesBetweenTries);
  return {nullptr, kRefused};
}

}  // namespace lvds
