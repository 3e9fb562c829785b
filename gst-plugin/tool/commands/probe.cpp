// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel probe: the devices of this machine, and the pipeline to try on each.
#include <cerrno>
#include <filesystem>
#include <functional>
#include <map>

#include "ext/drivers.h"
#include "ext/error.h"
#include "ext/sysfs.h"
#include "panel/profile_search.h"
#include "panel/range.h"
#include "panel/text_file.h"
#include "tool/commands/commands.h"
#include "tool/import/system_sources.h"
#include "tool/json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

struct Found {
  std::string kind;
  std::string path;
  std::string detail{};
  std::string command{};  // to try
};

std::string pipeline(const std::string& properties) {
  return "gst-launch-1.0 videotestsrc ! lvdssink " + properties;
}

std::string size_text(const std::vector<ext::Timing>& timings) {
  if (timings.empty()) return "no mode";
  return cat(timings[0].width, 'x', timings[0].height,
             timings[0].clock_hz > 0
                 ? cat(" at ", static_cast<double>(timings[0].clock_hz) / 1e6, " MHz")
                 : "");
}

std::string card_text(const ext::CardCaps& card) {
  const std::optional<bool> scales = ext::facts_of(card).has_scaler;
  return cat(card.driver, ": ", card.planes.size(), " planes, ",
             !scales   ? "a scaler if its test commit says so"
             : *scales ? "a scaler"
                       : "no scaler",
             ", ",
             card.gamma_size > 0
                 ? cat("a GAMMA_LUT of ", card.gamma_size, " for OPC and the grey curve")
                 : "no GAMMA_LUT",
             ", ", card.ctm ? "a CTM for the colour balance" : "no CTM");
}

std::string plane_text(const ext::PlaneCaps& plane) {
  std::vector<std::string> formats;
  for (const ext::PlaneFormat& format : plane.formats) {
    const std::string name =
        trim(ext::name_of_fourcc(format.fourcc)) + (format.modifier != 0 ? "(tiled)" : "");
    if (!holds(formats, name)) formats.push_back(name);
  }
  const bool quarter = (plane.rotations & (ext::kTurn90 | ext::kTurn270)) != 0;
  return cat(plane.primary ? "primary; " : "overlay; ",
             quarter                          ? "quarter turns; "
             : plane.rotations != ext::kTurn0 ? "flips; "
                                              : "",
             plane.encodings.empty() ? "" : "a choice of YUV matrix; ", join(formats, " "));
}

class Probe {
 public:
  explicit Probe(std::string root) : root_(std::move(root)) {
    each("kms", "/dev/dri", "card", [&](const std::string& path) { add_card(path); });
    each("fbdev", "/dev", "fb",
         [&](const std::string& path) { add_display("fbdev", path, *ext::open_fbdev(path)); });
    each("v4l2", "/dev", "video", [&](const std::string& path) { add_video(path); });
    for (const char* driver : {"xdma", "xillybus_"}) {
      each("stream", "/dev", driver, [&](const std::string& path) { add_stream(path); });
    }
    each("gpio", "/dev", "gpiochip", [&](const std::string& path) {
      found.push_back({"gpio", path});
    });
    add_class("pwm", "npwm", " channels");
    add_class("backlight", "max_brightness", " levels");
    attempt("panel", root_ + "/sys", [&](const std::string&) {
      for (const std::string& source : system_sources(root_)) {
        found.push_back({"panel", source, "describes a panel",
                         cat("lvds-panel import ", source, " -o my.panel")});
      }
    });
    auto profiles = available_profiles();
    // A panel from its datasheet, not one of the many that Linux names.
    std::erase_if(profiles, [](const auto& profile) { return holds(profile.first, ','); });
    found.push_back({"virtual", "virtual", "needs no hardware",
                     cat("gst-launch-1.0 videotestsrc num-buffers=30 ! lvdssink panel=",
                         profiles.empty() ? "PANEL" : profiles.begin()->first,
                         " device=virtual snapshot=panel.png")});
  }

  std::vector<Found> found;

 private:
  using Look = std::function<void(const std::string&)>;

  // A device that cannot be opened is listed with the cause.
  void attempt(const char* kind, const std::string& path, const Look& look) {
    try {
      look(path);
    } catch (const std::exception& error) {
      found.push_back({kind, path, error.what()});
    }
  }

  void each(const char* kind, const std::string& folder, const char* prefix, const Look& look) {
    for (const std::string& path : ext::entries_of(root_ + folder, prefix))
      attempt(kind, path, look);
  }

  void add_card(const std::string& path) {
    const std::vector<ext::ConnectorInfo> connectors = ext::list_connectors(path);
    for (const ext::ConnectorInfo& connector : connectors) {
      found.push_back({"kms", path,
                       cat(connector.name, connector.built_in ? ", built in, " : ", ",
                           connector.connected ? size_text(connector.timings) : "not connected"),
                       connector.connected
                           ? pipeline(cat("device=", path, " connector-id=", connector.id))
                           : ""});
    }
    if (std::ranges::none_of(connectors, &ext::ConnectorInfo::connected)) return;
    const ext::CardCaps card = ext::probe_card({.path = path}).caps;
    found.push_back({"offload", path, card_text(card)});
    // Planes that are alike are told once.
    std::map<std::string, std::vector<uint32_t>> alike;
    for (const ext::PlaneCaps& plane : card.planes) alike[plane_text(plane)].push_back(plane.id);
    for (const auto& [text, ids] : alike)
      found.push_back({"plane", path, cat("plane-id ", join(ids, " "), ": ", text)});
  }

  void add_display(const char* kind, const std::string& path, ext::Device& device) {
    const std::vector<ext::Timing> timings = device.native().timings;
    found.push_back({kind, path, size_text(timings),
                     pipeline(cat(timings.empty() ? "panel=PANEL " : "", "device=", path))});
  }

  void add_video(const std::string& path) {
    try {
      add_display("v4l2", path, *ext::open_v4l2(path));
    } catch (const Error& error) {
      if (error.code() != EINVAL) throw;  // else it is a camera or a codec
    }
  }

  // These are known by name and not opened, because opening one may start its FPGA.
  void add_stream(const std::string& path) {
    const std::string name = std::filesystem::path(path).filename();
    if (name.find("_h2c_") == name.npos && name.find("_write") == name.npos) return;
    found.push_back({"stream", path, "for lane words", pipeline("panel=PANEL device=" + path)});
  }

  void add_class(const char* kind, const char* attribute, const char* unit) {
    each(kind, cat("/sys/class/", kind), "", [&](const std::string& path) {
      found.push_back({kind, path, cat(ext::read_number(cat(path, '/', attribute)), unit)});
    });
  }

  std::string root_;
};

Exit probe(const Arguments& arguments) {
  const Probe machine(arguments.text("root"));
  Json json = Json::array();
  Table rows;
  for (const Found& item : machine.found) {
    rows.push_back({item.kind, item.path + (item.detail.empty() ? "" : ": " + item.detail)});
    if (!item.command.empty()) rows.push_back({"", "  " + item.command});
    json.add(Json::object({{"kind", item.kind},
                           {"path", item.path},
                           {"detail", item.detail},
                           {"try", item.command.empty() ? Json() : Json(item.command)}}));
  }
  print(arguments.has("json") ? json.text() : table_text(rows));
  return Exit::Done;
}

}  // namespace

Command probe_command() {
  return {{"probe",
           "",
           0,
           0,
           "List this machine's devices, and the pipeline to try on each",
           {kRoot, kJson}},
          probe};
}

}  // namespace lvds::tool
