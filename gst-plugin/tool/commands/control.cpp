// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel control: talks to a running `lvds-panel play`.
#include <gst/gst.h>

#include <cstdint>

#include "picture/input/gst_refs.h"
#include "tool/commands/commands.h"
#include "tool/json.h"
#include "tool/output.h"
#include "tool/play/control_socket.h"

namespace lvds::tool {
namespace {

Json json_of(const GValue* value) {
  if (G_VALUE_HOLDS_STRING(value)) return g_value_get_string(value);
  if (G_VALUE_HOLDS_BOOLEAN(value)) return g_value_get_boolean(value) != FALSE;
  if (G_VALUE_HOLDS_DOUBLE(value)) return g_value_get_double(value);
  if (G_VALUE_HOLDS_INT(value)) return g_value_get_int(value);
  const guint64 count = g_value_get_uint64(value);
  return count == GST_CLOCK_TIME_NONE ? Json() : Json(count);
}

void print_stats(const std::string& answer, bool as_json) {
  // No element is needed, and reading the registry would take a weak CPU seconds.
  g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE);
  gst_init(nullptr, nullptr);
  const StructureRef stats(gst_structure_new_from_string(answer.c_str()));
  if (!stats) throw Error(Error::Kind::Device, "The player's answer is cut short. Try again.");
  Json json = Json::object({});
  std::string text;
  for (gint i = 0; i < gst_structure_n_fields(stats.get()); ++i) {
    const char* name = gst_structure_nth_field_name(stats.get(), i);
    const GValue* value = gst_structure_get_value(stats.get(), name);
    json.set(name, json_of(value));
    text += cat(name, '=',
                G_VALUE_HOLDS_STRING(value) ? g_value_get_string(value)
                                            : take_string(gst_value_serialize(value)),
                '\n');
  }
  print(as_json ? json.text() : text);
}

Exit control(const Arguments& arguments) {
  if (!arguments.has("control")) throw UsageError("Give --control, with the player's socket.");
  const Words& words = arguments.operands();
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (*word == "screenshot") {
      if (++word == words.end()) throw UsageError("Give screenshot a FILE.");
      protect(arguments, *word);
      write_file(*word, ask_player(arguments.text("control"), {"screenshot"}));
      continue;
    }
    const std::string answer = ask_player(arguments.text("control"), {*word});
    if (*word == "stats") print_stats(answer, arguments.has("json"));
  }
  return Exit::Done;
}

}  // namespace

Command control_command() {
  return {{"control",
           "WORD...",
           1,
           SIZE_MAX,
           "Change or ask a running 'lvds-panel play'",
           {{"control", "SOCKET", "The socket that the player was given"}, kJson, kForce},
           "WORD is PROPERTY=VALUE, volume=0..1, next, previous, pause, resume, stats, or\n"
           "screenshot FILE. They are obeyed in order, up to the first that fails.\n"},
          control};
}

}  // namespace lvds::tool
