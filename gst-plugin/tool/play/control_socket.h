// SPDX-License-Identifier: LGPL-2.1-or-later
// The Unix socket between `play` and `control`. A request is one line of words, quoted as in a
// shell. The answer is a line "ok" and then any data, or a line "error" and then the cause.
#pragma once

#include <gio/gio.h>

#include <functional>
#include <list>
#include <string>
#include <vector>

#include "panel/owned.h"

namespace lvds::tool {

using Words = std::vector<std::string>;

// It runs in GLib's default main context, and never waits for a client.
class ControlServer {
 public:
  // Gives the data, or throws.
  using Handler = std::function<std::string(const Words&)>;

  ControlServer(std::string path, Handler handler);
  ~ControlServer();
  ControlServer(const ControlServer&) = delete;
  ControlServer& operator=(const ControlServer&) = delete;

 private:
  struct Client;

  void accept(GSocketConnection* connection);
  void answer(Client& client);
  // False when the client is done with.
  bool serve(Client& client);

  const std::string path_;
  const Handler handler_;
  Owned<GSocketService, g_object_unref> service_;
  std::list<Client> clients_;  // the oldest first
};

// Returns the data of the answer. Throws the player's error, or one of its own.
std::string ask_player(const std::string& path, const Words& words);

}  // namespace lvds::tool
