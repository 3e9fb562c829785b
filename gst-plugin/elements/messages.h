// What the elements say on the bus, and the guard that keeps exceptions out of C callbacks.
#pragma once

#include <gst/gst.h>

#include <exception>

#include "picture/input/gst_refs.h"
#include "scanout/connection.h"

GST_DEBUG_CATEGORY_EXTERN(lvds_debug);

namespace lvds {

void post_error(GstElement* element, const std::exception_ptr& error);
void post_warning(GstElement* element, const std::string& text);

// The fields that the lvds-mode message and panel-stats share.
StructureRef describe_mode(const char* name, const Connection& connection, const Mode& mode);

// Runs `work`. If it throws, posts the error and returns `failure`.
template <typename Result, typename Work>
Result guarded(GstElement* element, Result failure, Work work) {
  try {
    return work();
  } catch (const std::exception&) {
    post_error(element, std::current_exception());
    return failure;
  }
}

}  // namespace lvds
