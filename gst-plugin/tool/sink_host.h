// What the commands that play through lvdssink share: the element, its messages, and Ctrl-C.
#pragma once

#include <map>
#include <string>

#include "picture/input/gst_refs.h"
#include "tool/arguments.h"

namespace lvds::tool {

using Properties = std::map<std::string, std::string>;

// The options that are also properties of the sink.
Properties properties_in(const Arguments& arguments);
// Throws if the sink would write over a file, and --force was not given.
void protect_outputs(const Arguments& arguments, const Properties& properties);

// From the plugin that was built or installed with this program, else the one that GStreamer finds.
// From then on, no signal that can be caught ends the process with the panel on.
ObjectRef<GstElement> make_sink(const Properties& properties);
bool was_interrupted();

// Throws a pipeline's error, and prints its warnings. Returns whether its stream has ended.
bool take_messages(GstElement* pipeline, GstClockTime timeout);

}  // namespace lvds::tool
