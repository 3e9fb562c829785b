#include "elements/messages.h"

#include <cerrno>

#include "ext/error.h"

#define GST_CAT_DEFAULT lvds_debug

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
    default:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE};
  }
}

Code code_of(const ext::Error& error) {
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

void post(GstElement* element, GstMessageType type, Code code, const char* text) {
  // Paths need not be UTF-8, and messages must be.
  gst_element_message_full(element, type, code.domain, code.number, g_utf8_make_valid(text, -1),
                           nullptr, "messages.cpp", GST_FUNCTION, __LINE__);
}

}  // namespace

void post_error(GstElement* element, const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const Error& known) {
    post(element, GST_MESSAGE_ERROR, code_of(known), known.what());
  } catch (const ext::Error& known) {
    post(element, GST_MESSAGE_ERROR, code_of(known), known.what());
  } catch (const std::exception& other) {
    post(element, GST_MESSAGE_ERROR, {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED},
         cat("The system ran out of a resource (", other.what(), "). Free some memory.").c_str());
  }
}

void post_warning(GstElement* element, const std::string& text) {
  post(element, GST_MESSAGE_WARNING, {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS},
       text.c_str());
}

StructureRef describe_mode(const char* name, const Connection& connection, const Mode& mode) {
  const Profile& profile = connection.profile;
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
                                     {"bit-depth", connection.link.depth}}) {
    set(field, G_TYPE_INT, value);
  }
  set("mapping", G_TYPE_STRING, profile.rsds ? "rsds" : name_of(connection.link.mapping));
  return fields;
}

}  // namespace lvds
