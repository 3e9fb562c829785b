// SPDX-License-Identifier: LGPL-2.1-or-later
// What the elements say on the bus, and the guard that keeps exceptions out of C callbacks.
#pragma once

#include <gst/gst.h>

#include <exception>

#include "picture/input/gst_refs.h"
#include "scanout/open_panel.h"

namespace lvds {

void post_error(GstElement* element, const Error& error);
void post_warning(GstElement* element, const std::string& text, Origin origin = Origin::here());

// The fields that the lvds-mode message and panel-stats share.
StructureRef describe_mode(const char* name, const OpenPanel& panel, const Mode& mode);

// Runs `work`. If it throws, posts the error and returns `failure`.
template <typename Result, typename Work>
Result guarded(GstElement* element, Result failure, Work work) {
  try {
    return work();
  } catch (const std::exception&) {
    post_error(element, error_of(std::current_exception()));
    return failure;
  }
}

// The same for work with no result. Returns whether it succeeded.
template <typename Work>
bool guarded(GstElement* element, Work work) {
  return attempt([&](const std::exception_ptr& error) { post_error(element, error_of(error)); },
                 work);
}

}  // namespace lvds
