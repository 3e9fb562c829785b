// SPDX-License-Identifier: LGPL-2.1-or-later
// A process that outlives its parent: how it is started, and how bytes and descriptors reach it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ext/fd.h"

namespace lvds::ext {

struct HelperMessage {
  std::string bytes;
  std::vector<Fd> descriptors;
};

// The parent's side. Returns its end of a socket that is the helper's standard input. The helper
// is no child of the caller's, so the application never has to reap it.
Fd start_helper(const std::string& program);
// Returns when no process named `name` is left whose parent has died, or after `patience`.
void wait_for_orphans(const std::string& name, std::chrono::milliseconds patience);

// The helper's side, first of all: leaves the parent's session, signals and files behind.
void detach_from_parent();
// Until the socket has news or `parent` has ended. The socket alone would miss that if the parent
// has children of its own. False if `patience` has ended first.
bool wait_for_parent(const Fd& socket, int parent,
                     std::optional<std::chrono::milliseconds> patience);

bool send_message(const Fd& socket, const std::string& bytes,
                  const std::vector<int>& descriptors = {});
// Nothing if none has come by then, or the other end has gone.
std::optional<HelperMessage> receive_message(const Fd& socket, std::chrono::milliseconds patience);

}  // namespace lvds::ext
