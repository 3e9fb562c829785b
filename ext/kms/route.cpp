// SPDX-License-Identifier: LGPL-2.1-or-later
#include "ext/kms/route.h"

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <span>

#include "ext/kms/plane_caps.h"
#include "ext/sysfs.h"

namespace lvds::ext::kms {
namespace {

using Connector = Ptr<drmModeConnector>;

// 0 is a socket for a monitor, which device=auto must not take over.
int built_in_rank(uint32_t type) {
  switch (type) {
    case DRM_MODE_CONNECTOR_LVDS:
    case DRM_MODE_CONNECTOR_DPI:
    case DRM_MODE_CONNECTOR_DSI:
    case DRM_MODE_CONNECTOR_eDP:
      return 2;
    case DRM_MODE_CONNECTOR_Unknown:
    case DRM_MODE_CONNECTOR_SPI:
    case DRM_MODE_CONNECTOR_VIRTUAL:
      return 1;
    default:
      return 0;
  }
}

std::vector<Connector> connectors_of(const Card& card) {
  std::vector<Connector> found;
  const Ptr<drmModeRes> resources(drmModeGetResources(card.fd.get()), drmModeFreeResources);
  for (int i = 0; resources && i < resources->count_connectors; ++i) {
    Connector connector(drmModeGetConnector(card.fd.get(), resources->connectors[i]),
                        drmModeFreeConnector);
    if (connector && connector->connector_type != DRM_MODE_CONNECTOR_WRITEBACK)
      found.push_back(std::move(connector));
  }
  return found;
}

std::string name_of(const drmModeConnector& connector) {
  // The kernel's names, by DRM_MODE_CONNECTOR_*. libdrm has them only from 2.4.112 on.
  static constexpr std::array kTypes{
      "Unknown", "VGA",       "DVI-I", "DVI-D", "DVI-A",     "Composite", "SVIDEO",
      "LVDS",    "Component", "DIN",   "DP",    "HDMI-A",    "HDMI-B",    "TV",
      "eDP",     "Virtual",   "DSI",   "DPI",   "Writeback", "SPI",       "USB"};
  const uint32_t type = connector.connector_type;
  return cat(kTypes[type < kTypes.size() ? type : 0], "-", connector.connector_type_id);
}

std::vector<drmModeModeInfo> modes_of(const drmModeConnector& connector) {
  std::vector<drmModeModeInfo> modes(connector.modes, connector.modes + connector.count_modes);
  std::erase_if(modes,
                [](const auto& mode) { return (mode.flags & DRM_MODE_FLAG_INTERLACE) != 0; });
  std::stable_partition(modes.begin(), modes.end(), [](const auto& mode) {
    return (mode.type & DRM_MODE_TYPE_PREFERRED) != 0;
  });
  return modes;
}

std::vector<std::shared_ptr<Card>> open_cards(const DeviceChoice& choice,
                                              std::optional<Error>& failure) {
  std::vector<std::shared_ptr<Card>> cards;
  if (choice.fd >= 0) {
    Fd copy(fcntl(choice.fd, F_DUPFD_CLOEXEC, 0));
    const std::string name = "DRM fd " + std::to_string(choice.fd);
    if (!copy) throw system_error("use " + name, "Set fd to an open DRM node, or to -1.");
    return {std::make_shared<Card>(Card{std::move(copy), name})};
  }
  for (const std::string& path :
       choice.path == "auto" ? entries_of("/dev/dri", "card") : std::vector{choice.path}) {
    try {
      auto card = std::make_shared<Card>(Card{Fd::open(path, O_RDWR), path});
      if (choice.driver_name.empty() || driver_of(*card) == choice.driver_name)
        cards.push_back(card);
    } catch (const Error& error) {
      failure = error;
    }
  }
  return cards;
}

std::shared_ptr<Card> open_again(const Card& card) {
  const Ptr<char> path(drmGetDeviceNameFromFd2(card.fd.get()), [](char* text) { free(text); });
  Fd fd(path ? open(path.get(), O_RDWR | O_CLOEXEC) : -1);
  return fd ? std::make_shared<Card>(Card{std::move(fd), card.path}) : nullptr;
}

// Sinks that share a descriptor are all DRM master, so each locks the byte of the node whose offset
// is an object's id. False if another sink has the object.
bool claim(const Route& route, uint32_t id) {
  struct flock byte = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = id, .l_len = 1};
  return !route.own || fcntl(route.own->fd.get(), F_OFD_SETLK, &byte) == 0 || errno != EAGAIN;
}

// The index of the CRTC that drives the connector now, else of a free one that can.
int pick_crtc(const Route& route, const drmModeRes& resources, const drmModeConnector& connector) {
  const Card& card = *route.card;
  std::vector<int> candidates;
  for (const uint32_t id : std::span(connector.encoders, connector.count_encoders)) {
    const Ptr<drmModeEncoder> encoder(drmModeGetEncoder(card.fd.get(), id), drmModeFreeEncoder);
    for (int i = 0; encoder && i < resources.count_crtcs; ++i) {
      if (id == connector.encoder_id && resources.crtcs[i] == encoder->crtc_id) {
        candidates.insert(candidates.begin(), i);
      } else if ((encoder->possible_crtcs >> i & 1) != 0 &&
                 Object(card, resources.crtcs[i], DRM_MODE_OBJECT_CRTC).value("MODE_ID") == 0) {
        candidates.push_back(i);
      }
    }
  }
  for (const int index : candidates) {
    if (claim(route, resources.crtcs[index])) return index;
  }
  throw Error(EBUSY, card.path + " has no free CRTC for " + name_of(connector) +
                         ". Turn another display off.");
}

void pick_crtc_and_planes(Route& route, const drmModeConnector& connector,
                          const DeviceChoice& choice) {
  const int fd = route.card->fd.get();
  if (drmSetClientCap(fd, DRM_CLIENT_CAP_ATOMIC, 1) != 0) {
    throw system_error("use atomic KMS on " + route.card->path,
                       "Use its framebuffer node, device=/dev/fb0.");
  }
  const Ptr<drmModeRes> resources(drmModeGetResources(fd), drmModeFreeResources);
  if (!resources) throw system_error("list the CRTCs of " + route.card->path);
  const int crtc_index = route.crtc_index = pick_crtc(route, *resources, connector);
  route.crtc = {*route.card, resources->crtcs[crtc_index], DRM_MODE_OBJECT_CRTC};

  const int wanted_id = choice.plane_id;
  std::vector<Object> usable = planes_for(*route.card, crtc_index, route.crtc.id);
  const auto home = std::ranges::find_if(usable, [&](const Object& plane) {
    return (wanted_id >= 0 ? static_cast<int>(plane.id) == wanted_id
                           : plane.value("type") == DRM_PLANE_TYPE_PRIMARY) &&
           claim(route, plane.id);
  });
  if (home == usable.end()) {
    std::string ids;
    for (const Object& plane : usable) ids += cat(' ', plane.id);
    throw Error(ENOENT, route.card->path +
                            " has no such plane for this connector. Set plane-id to one of:" + ids +
                            ".");
  }
  std::rotate(usable.begin(), home, home + 1);
  const bool shared = choice.fd >= 0;
  if (shared) usable.resize(1);
  route.caps = caps_of(*route.card, route.crtc, usable);
  route.caps.named_plane = wanted_id >= 0;
  route.caps.whole_screen = !shared;
  route.caps.least_side = static_cast<int>(std::max(resources->min_width, resources->min_height));
  route.planes = std::move(usable);
}

HostPanel host_of(const Route& route, uint32_t type) {
  const bool may_be_panel = built_in_rank(type) > 0 && type != DRM_MODE_CONNECTOR_VIRTUAL;
  const bool bare = type == DRM_MODE_CONNECTOR_LVDS || type == DRM_MODE_CONNECTOR_DPI;
  HostPanel host = may_be_panel ? find_host_panel(route.card->fd.get(), bare) : HostPanel{};
  host.identity += cat('-', route.connector.id);
  for (const char* name : {"Upside Down", "Left Side Up", "Right Side Up"}) {
    if (route.connector.choice("panel orientation", name) ==
        route.connector.value("panel orientation"))
      host.orientation = name;
  }
  return host;
}

// On many SoCs card0 is the GPU, which has no connectors.
std::string other_cards(const DeviceChoice& choice) {
  std::string others;
  for (const std::string& path : entries_of("/dev/dri", "card")) {
    if (choice.path != "auto" && path != choice.path) others += " " + path;
  }
  return others.empty() ? ""
                        : ". The display may be another card, which device=auto finds:" + others;
}

Route route_to(const std::shared_ptr<Card>& card, const drmModeConnector& connector,
               const DeviceChoice& choice) {
  const int fd = card->fd.get();
  if (choice.fd < 0 && drmIsMaster(fd) == 0 && drmSetMaster(fd) != 0) {
    throw Error(EBUSY, card->path +
                           " is busy: another process is its DRM master. Stop the compositor "
                           "or the other sink, or pass that program's descriptor as fd.");
  }
  if (drmIsMaster(fd) == 0) {
    throw Error(EBUSY, card->path +
                           " is not the DRM master, so it cannot set a mode. Pass the master's "
                           "descriptor or a lease, or set fd to -1.");
  }
  Route route{.card = card,
              .own = choice.fd < 0 ? card : open_again(*card),
              .modes = modes_of(connector),
              .width_mm = static_cast<double>(connector.mmWidth),
              .height_mm = static_cast<double>(connector.mmHeight)};
  if (!claim(route, connector.connector_id)) {
    throw Error(EBUSY, name_of(connector) + " of " + card->path +
                           " is busy: another sink is using it. Stop that one first, or set "
                           "connector-id.");
  }
  pick_crtc_and_planes(route, connector, choice);
  // Its CRTC_ID is listed only for an atomic client.
  route.connector = {*card, connector.connector_id, DRM_MODE_OBJECT_CONNECTOR};
  route.host = host_of(route, connector.connector_type);
  return route;
}

std::pair<std::shared_ptr<Card>, Connector> find_connector(const DeviceChoice& choice) {
  std::optional<Error> failure;
  const bool card_named = choice.path != "auto" || choice.fd >= 0 || !choice.driver_name.empty();
  std::shared_ptr<Card> best_card;
  Connector best(nullptr, drmModeFreeConnector);
  int best_rank = card_named ? -1 : 0;
  std::string seen;
  for (const auto& card : open_cards(choice, failure)) {
    for (Connector& connector : connectors_of(*card)) {
      const bool connected = connector->connection != DRM_MODE_DISCONNECTED;
      seen += " " + card->path + " connector-id=" + std::to_string(connector->connector_id) + " (" +
              name_of(*connector) + (connected ? ")" : ", not connected)");
      int rank = connected ? built_in_rank(connector->connector_type) : -1;
      if (choice.connector_id >= 0)
        rank = static_cast<int>(connector->connector_id) == choice.connector_id ? 3 : -1;
      if (rank <= best_rank) continue;
      best_rank = rank;
      best_card = card;
      best = std::move(connector);
    }
  }
  if (best) return {best_card, std::move(best)};
  if (failure) throw Error(*failure);
  throw Error(
      ENOENT,
      "Found no connected built-in KMS connector" +
          (choice.driver_name.empty() ? "" : " with the driver " + choice.driver_name) +
          (choice.connector_id < 0 ? "" : " with the id " + std::to_string(choice.connector_id)) +
          (seen.empty() ? other_cards(choice) : ". There is:" + seen) +
          ". Set device to the panel's node, or to virtual; `lvds-panel probe` lists the devices.");
}

}  // namespace

Route find_route(const DeviceChoice& choice) {
  const auto [card, connector] = find_connector(choice);
  return route_to(card, *connector, choice);
}

}  // namespace lvds::ext::kms

namespace lvds::ext {

CardProbe probe_card(const DeviceChoice& choice) {
  using namespace kms;
  const auto [card, connector] = find_connector(choice);
  Route route{.card = card};
  pick_crtc_and_planes(route, *connector, choice);
  CardProbe found{route.caps};
  for (const drmModeModeInfo& mode : modes_of(*connector)) found.timings.push_back(timing_of(mode));
  return found;
}

std::vector<ConnectorInfo> list_connectors(const std::string& path) {
  using namespace kms;
  const Card card{Fd::open(path, O_RDWR), path};
  std::vector<ConnectorInfo> found;
  for (const Connector& connector : connectors_of(card)) {
    found.push_back({connector->connector_id,
                     name_of(*connector),
                     connector->connection != DRM_MODE_DISCONNECTED,
                     built_in_rank(connector->connector_type) > 0,
                     {}});
    for (const drmModeModeInfo& mode : modes_of(*connector))
      found.back().timings.push_back(timing_of(mode));
  }
  return found;
}

}  // namespace lvds::ext
