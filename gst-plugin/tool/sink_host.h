// SPDX-License-Identifier: LGPL-2.1-or-later
// What the commands that play through lvdssink share: the element, its messages, and Ctrl-C.
#pragma once

#include <functional>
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

// By its properties, which may be the system's defaults.
std::string device_of(GstElement* sink);
bool writes_a_capture(GstElement* sink);

std::string warning_in(GstMessage* message);
using Warned = std::function<void(GstObject* source, const std::string& text)>;
// Throws a pipeline's error, which is of the kind Format where the video is at fault. Warnings go
// to `warned`, or are printed. Returns whether the stream has ended.
bool take_messages(GstElement* pipeline, GstClockTime timeout, const Warned& warned = {});

}  // namespace lvds::tool
