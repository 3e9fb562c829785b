// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/kms/plane_caps.h"

#include <algorithm>
#include <span>

namespace lvds::ext::kms {
namespace {

bool is_cursor(const Object& plane) { return plane.value("type") == DRM_PLANE_TYPE_CURSOR; }

std::vector<PlaneFormat> formats_of(const Card& card, const Object& plane) {
  std::vector<PlaneFormat> formats;
  const Ptr<drmModePropertyBlobRes> blob(
      drmModeGetPropertyBlob(card.fd.get(), plane.value("IN_FORMATS")), drmModeFreePropertyBlob);
  for (drmModeFormatModifierIterator each{};
       blob && drmModeFormatModifierBlobIterNext(blob.get(), &each);) {
    formats.push_back({each.fmt, each.mod});
  }
  const Ptr<drmModePlane> plain(drmModeGetPlane(card.fd.get(), plane.id), drmModeFreePlane);
  if (!formats.empty() || !plain) return formats;
  for (const uint32_t code : std::span(plain->formats, plain->count_formats))
    formats.push_back({code});
  return formats;
}

std::vector<std::string> names_of(const Object& plane, const char* property) {
  std::vector<std::string> names;
  if (const auto found = plane.properties.find(property); found != plane.properties.end()) {
    for (const auto& choice : found->second.choices) names.push_back(choice.first);
  }
  return names;
}

}  // namespace

std::string driver_of(const Card& card) {
  const Ptr<drmVersion> version(drmGetVersion(card.fd.get()), drmFreeVersion);
  return version ? version->name : "";
}

std::vector<std::string> describe(const CardCaps& caps) {
  std::vector<std::string> lines{cat("card|", caps.driver, "|gamma ", caps.gamma_size, "|ctm ",
                                     caps.ctm, "|least side ", caps.least_side)};
  std::string last;
  int alike = 0;
  for (const PlaneCaps& plane : caps.planes) {
    std::vector<std::string> formats;
    formats.reserve(plane.formats.size());
    for (const auto& [code, modifier] : plane.formats)
      formats.push_back(name_of_fourcc(code) + (modifier != 0 ? cat(":", std::hex, modifier) : ""));
    const std::string line =
        cat(plane.primary ? "primary" : "overlay", plane.has_zpos ? "|zpos " : "|place ",
            plane.lowest, " ", plane.highest, "|rotations ", plane.rotations, "|",
            join(plane.encodings, ","), "|", join(plane.ranges, ","), "|", join(formats, ","));
    alike = std::exchange(last, line) == line ? alike + 1 : 1;
    if (alike > 1) lines.pop_back();
    lines.push_back(cat("planes ", alike, "|", line));
  }
  return lines;
}

std::vector<Object> planes_for(const Card& card, int crtc_index, uint32_t crtc_id) {
  const Ptr<drmModePlaneRes> all(drmModeGetPlaneResources(card.fd.get()),
                                 drmModeFreePlaneResources);
  std::vector<Object> planes;
  for (uint32_t i = 0; all && i < all->count_planes; ++i) {
    const Ptr<drmModePlane> plane(drmModeGetPlane(card.fd.get(), all->planes[i]), drmModeFreePlane);
    if (!plane || (plane->possible_crtcs >> crtc_index & 1) == 0) continue;
    if (plane->crtc_id == 0 || plane->crtc_id == crtc_id)
      planes.emplace_back(card, plane->plane_id, DRM_MODE_OBJECT_PLANE);
  }
  std::ranges::stable_partition(planes, [](const Object& plane) { return !is_cursor(plane); });
  return planes;
}

CardCaps caps_of(const Card& card, const Object& crtc, const std::vector<Object>& planes) {
  CardCaps caps{.driver = driver_of(card),
                .gamma_size = static_cast<int>(crtc.value("GAMMA_LUT_SIZE")),
                .ctm = crtc.properties.contains("CTM")};
  for (const Object& plane : planes) {
    if (is_cursor(plane) && !caps.planes.empty()) break;
    PlaneCaps& entry =
        caps.planes.emplace_back(PlaneCaps{.id = plane.id,
                                           .primary = plane.value("type") == DRM_PLANE_TYPE_PRIMARY,
                                           .formats = formats_of(card, plane),
                                           .encodings = names_of(plane, "COLOR_ENCODING"),
                                           .ranges = names_of(plane, "COLOR_RANGE")});
    for (const std::string& name : names_of(plane, "rotation"))
      entry.rotations |= 1U << plane.choice("rotation", name).value_or(0);
    entry.lowest = entry.highest = entry.primary ? 0 : static_cast<int>(plane.id);
    const auto zpos = plane.properties.find("zpos");
    if (zpos == plane.properties.end() || zpos->second.bounds.size() != 2) continue;
    entry.has_zpos = true;
    entry.lowest = static_cast<int>(zpos->second.bounds[0]);
    entry.highest = static_cast<int>(zpos->second.bounds[1]);
  }
  return caps;
}

}  // namespace lvds::ext::kms
