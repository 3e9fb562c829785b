// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/kms/stack.h"

#include <cmath>

#include "ext/drivers.h"
#include "ext/log.h"

namespace lvds::ext::kms {
namespace {

constexpr std::array kPlace{"SRC_X",  "SRC_Y",  "SRC_W",  "SRC_H",
                            "CRTC_X", "CRTC_Y", "CRTC_W", "CRTC_H"};
constexpr std::array kOtherState{"FB_ID", "CRTC_ID",          "rotation",       "zpos",
                                 "alpha", "pixel blend mode", "COLOR_ENCODING", "COLOR_RANGE"};

uint32_t id_of(const std::shared_ptr<Blob>& blob) { return blob ? blob->id() : 0; }

void place(Request& request, const Object& plane, const Placing& placing) {
  const auto& [from, to] = std::tie(placing.from, placing.to);
  constexpr double kFixed = 1 << 16;
  const std::array values{
      from.x * kFixed, from.y * kFixed, from.width * kFixed, from.height * kFixed, to.x, to.y,
      to.width,        to.height};
  for (size_t i = 0; i < values.size(); ++i) request.set(plane, kPlace[i], std::llround(values[i]));
  // A console may have left any of these at another value.
  request.set(plane, "rotation", placing.rotation);
  request.set(plane, "alpha", 0xFFFF);
  for (const auto& [name, wanted] : {std::pair{"COLOR_ENCODING", placing.encoding},
                                     {"COLOR_RANGE", placing.range},
                                     {"pixel blend mode", "Pre-multiplied"}}) {
    if (const auto value = plane.choice(name, std::string(wanted)))
      request.set(plane, name, *value);
  }
}

}  // namespace

std::shared_ptr<Blob> neutral_gamma(const std::shared_ptr<Card>& card, const CardCaps& caps) {
  if (!facts_of(caps).keeps_gamma || caps.gamma_size < 2) return nullptr;
  std::vector<drm_color_lut> entries(caps.gamma_size);
  for (size_t i = 0; i < entries.size(); ++i) {
    const auto level = static_cast<uint16_t>(0xFFFF * i / (entries.size() - 1));
    entries[i] = {level, level, level, 0};
  }
  return std::make_shared<Blob>(card, entries.data(), entries.size() * sizeof entries[0]);
}

std::string text_of(const Stack::Shape& shape, const Route& route) {
  const auto box = [](const Box& b) { return cat(b.width, "x", b.height, "+", b.x, "+", b.y); };
  std::vector<std::string> parts;
  parts.reserve(shape.layers.size());
  for (const auto& [placing, format, stride, chroma_offset] : shape.layers) {
    parts.push_back(cat("plane ", route.planes[placing.plane].id, ": ",
                        name_of_fourcc(format.fourcc), " stride ", stride, " ", box(placing.from),
                        " to ", box(placing.to), " rotation ", placing.rotation, " zpos ",
                        placing.zpos));
  }
  return cat(join(parts, "; "), shape.gamma ? "; GAMMA_LUT" : "", shape.matrix ? "; CTM" : "");
}

std::string commit_cure() {
  return errno == EACCES ? "Another process has become the DRM master; stop it." : "";
}

void Stack::add(const Placing& placing, PlaneFormat format,
                std::shared_ptr<const Framebuffer> buffer, size_t chroma_offset) {
  shape.layers.reserve(kMostLayers);
  shape.layers.push_back({placing, format, buffer->stride, chroma_offset});
  buffers.at(shape.layers.size() - 1) = std::move(buffer);
}

StackWriter::StackWriter(const Route& route)
    : route_(route),
      earlier_gamma_(Blob::copy_of(route.card, route.crtc.value("GAMMA_LUT"))),
      earlier_matrix_(Blob::copy_of(route.card, route.crtc.value("CTM"))),
      no_gamma_(neutral_gamma(route.card, route.caps)),
      gamma_used_(earlier_gamma_ != nullptr) {
  const Ptr<drmModeCrtc> crtc(drmModeGetCrtc(route.card->fd.get(), route.crtc.id), drmModeFreeCrtc);
  if (!crtc || crtc->mode_valid == 0 || route.connector.value("CRTC_ID") != route.crtc.id) return;
  earlier_mode_ = crtc->mode;
  earlier_blob_ = std::make_shared<Blob>(route.card, &crtc->mode, sizeof crtc->mode);
}

std::optional<Timing> StackWriter::earlier_timing() const {
  if (!earlier_mode_ || route_.crtc.value("ACTIVE") == 0) return {};
  return timing_of(*earlier_mode_);
}

// The driver's own description where it has one, with the flags that only it knows.
Blob StackWriter::mode_blob(const Timing& timing) const {
  drmModeModeInfo mode = mode_of(timing);
  for (const drmModeModeInfo& known : route_.modes) {
    if (timing_of(known) == timing) mode = known;
  }
  if (earlier_mode_ && timing_of(*earlier_mode_) == timing) mode = *earlier_mode_;
  return {route_.card, &mode, sizeof mode};
}

void StackWriter::write_link(Request& request, uint32_t mode, bool active) const {
  request.set(route_.connector, "CRTC_ID", mode != 0 ? route_.crtc.id : 0);
  request.set(route_.crtc, "MODE_ID", mode);
  request.set(route_.crtc, "ACTIVE", active ? 1 : 0);
}

void StackWriter::write_tables(Request& request, const std::shared_ptr<Blob>& gamma,
                               const std::shared_ptr<Blob>& matrix) const {
  if (!route_.caps.whole_screen) return;
  if (gamma) gamma_used_ = true;
  request.set(route_.crtc, "GAMMA_LUT", id_of(gamma || !gamma_used_ ? gamma : no_gamma_));
  request.set(route_.crtc, "CTM", id_of(matrix));
}

void StackWriter::write(Request& request, const Stack& stack, const Blob& mode) const {
  write_link(request, mode.id(), true);
  write_planes(request, stack);
}

// Tables that another program has left would change the picture, so they go too.
void StackWriter::write_planes(Request& request, const Stack& stack) const {
  std::vector<bool> used(route_.planes.size());
  for (const Stack::Layer& layer : stack.shape.layers) {
    const Placing& placing = layer.placing;
    const Object& plane = route_.planes[placing.plane];
    used[placing.plane] = true;
    request.set(plane, "CRTC_ID", route_.crtc.id);
    if (route_.caps.whole_screen) request.set(plane, "zpos", placing.zpos);
    place(request, plane, placing);
  }
  for (size_t i = 0; i < used.size(); ++i) {
    if (used[i]) continue;
    request.set(route_.planes[i], "FB_ID", 0);
    request.set(route_.planes[i], "CRTC_ID", 0);
  }
  write_flip(request, stack);
  if (!stack.gamma && !stack.matrix) write_tables(request, nullptr, nullptr);
}

void StackWriter::write_flip(Request& request, const Stack& stack, const Stack* shown) const {
  // Not every driver ends a commit that has no plane.
  const bool all = shown == nullptr || shown->buffers == stack.buffers;
  for (size_t i = 0; i < stack.shape.layers.size(); ++i) {
    if (!all && stack.buffers[i] == shown->buffers[i]) continue;
    request.set(route_.planes[stack.shape.layers[i].placing.plane], "FB_ID",
                stack.buffers[i]->id());
  }
  if (stack.gamma || stack.matrix) write_tables(request, stack.gamma, stack.matrix);
}

void StackWriter::write_earlier(Request& request, bool may_run, bool must_run) const {
  write_link(request, id_of(earlier_blob_),
             earlier_blob_ && (must_run || (may_run && earlier_timing())));
  write_tables(request, earlier_gamma_, earlier_matrix_);
  for (const Object& plane : route_.planes) {
    for (const auto& names : {kPlace, kOtherState}) {
      for (const char* name : names) request.set(plane, name, plane.value(name));
    }
  }
}

bool StackWriter::passes_test(const Stack& stack, const Timing& timing, bool mode_set) const {
  Request request;
  const Blob mode = mode_blob(timing);
  write(request, stack, mode);
  if (request.commit(*route_.card,
                     DRM_MODE_ATOMIC_TEST_ONLY | (mode_set ? DRM_MODE_ATOMIC_ALLOW_MODESET : 0)))
    return true;
  if (errno == EACCES) throw system_error("test a mode on " + route_.card->path, commit_cure());
  LVDS_LOG(Planes, Debug, failure_of("drmModeAtomicCommit(TEST_ONLY)"),
           mode_set ? ", with" : ", without", " a mode set, for ", text_of(stack.shape, route_));
  return false;
}

}  // namespace lvds::ext::kms
