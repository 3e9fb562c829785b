// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/messages.h"

#include <cerrno>

#include "ext/log.h"

namespace lvds {
namespace {

struct Code {
  GQuark domain;
  int number;
};

Code code_of(const Error& error) {
  switch (error.kind()) {
    case Error::Kind::Settings:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS};
    case Error::Kind::NotFound:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND};
    case Error::Kind::Format:
      return {GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT};
    case Error::Kind::Violation:
      return {GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE};
    case Error::Kind::Internal:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED};
    case Error::Kind::Device:
      break;
  }
  switch (error.code()) {
    case ENOENT:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND};
    case EBUSY:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY};
    case EACCES:
    case EPERM:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_AUTHORIZED};
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT};
    case EINVAL:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS};
    default:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE};
  }
}

// For a bug report: the errno and the video that the element had.
std::string debug_text(GstElement* element, const Error& error) {
  const ObjectRef<GstPad> pad(gst_element_get_static_pad(element, "sink"));
  const MiniRef<GstCaps> caps(gst_pad_get_current_caps(pad.get()));
  return cat(error.code() != 0 ? cat("errno ", error.code(), "; ") : "",
             "caps: ", caps ? take_string(gst_caps_to_string(caps.get())) : "none yet",
             "; GST_DEBUG=lvds:4 logs what led to this");
}

void post(GstElement* element, GstMessageType type, const Error& error) {
  const LogLevel level = type == GST_MESSAGE_ERROR ? LogLevel::Error : LogLevel::Warning;
  const Origin& origin = error.origin();
  if (is_logged(LogTopic::Element, level)) log_line(LogTopic::Element, level, error.what(), origin);
  const Code code = code_of(error);
  // Paths need not be UTF-8, and messages must be.
  gst_element_message_full(
      element, type, code.domain, code.number, g_utf8_make_valid(error.what(), -1),
      g_strdup(debug_text(element, error).c_str()), origin.file, origin.function, origin.line);
}

}  // namespace

void post_error(GstElement* element, const Error& error) {
  post(element, GST_MESSAGE_ERROR, error);
}

void post_warning(GstElement* element, const std::string& text, Origin origin) {
  post(element, GST_MESSAGE_WARNING, {Error::Kind::Settings, text, origin});
}

StructureRef describe_mode(const char* name, const OpenPanel& panel, const Mode& mode) {
  const Profile& profile = panel.profile;
  const Band& band = profile.bands[mode.band];
  StructureRef fields(gst_structure_new_empty(name));
  const auto set = [&](const char* field, GType type, auto value) {
    gst_structure_set(fields.get(), field, type, value, nullptr);
  };
  set("panel", G_TYPE_STRING, take_string(g_utf8_make_valid(profile.name.c_str(), -1)).c_str());
  set("refresh-hz", G_TYPE_DOUBLE, mode.refresh_hz());
  set("band", G_TYPE_STRING, band.name.c_str());
  if (band.odsel) set("odsel", G_TYPE_INT, *band.odsel ? 1 : 0);
  for (const auto& [field, value] : {std::pair{"width", profile.width},
                                     {"height", profile.height},
                                     {"ports", profile.ports},
                                     {"clock-hz", static_cast<int>(mode.clock_hz)},
                                     {"h-total", mode.h.total()},
                                     {"h-front-porch", mode.h.front},
                                     {"h-sync", mode.h.sync},
                                     {"h-back-porch", mode.h.back},
                                     {"v-total", mode.v.total()},
                                     {"v-front-porch", mode.v.front},
                                     {"v-sync", mode.v.sync},
                                     {"v-back-porch", mode.v.back},
                                     {"bit-depth", panel.link.depth}}) {
    set(field, G_TYPE_INT, value);
  }
  set("mapping", G_TYPE_STRING, profile.rsds ? "rsds" : name_of(panel.link.mapping));
  return fields;
}

}  // namespace lvds
