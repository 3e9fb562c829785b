// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/play/control_socket.h"

#include <gio/gunixsocketaddress.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>

#include "panel/error.h"

namespace lvds::tool {
namespace {

constexpr size_t kLongestRequest = 8192;
// One more takes the place of the oldest, so silent clients can neither use up the player's
// descriptors nor keep another out.
constexpr size_t kMostClients = 16;
constexpr guint kPatienceS = 30;

template <typename T>
using Ref = Owned<T, g_object_unref>;

struct Failure {
  Failure() = default;
  ~Failure() { g_clear_error(&error); }
  Failure(const Failure&) = delete;
  Failure& operator=(const Failure&) = delete;

  [[nodiscard]] bool is(GIOErrorEnum code) const {
    return g_error_matches(error, G_IO_ERROR, code) != FALSE;
  }

  GError* error = nullptr;
};

Ref<GSocketAddress> address_of(const std::string& path) {
  if (path.empty() || path.size() >= sizeof(sockaddr_un::sun_path)) {
    throw settings_error("The path of a socket has 1 to ", sizeof(sockaddr_un::sun_path) - 1,
                         " bytes. Give --control a shorter one.");
  }
  return Ref<GSocketAddress>(g_unix_socket_address_new(path.c_str()));
}

Ref<GSocket> connect_to(const std::string& path, Failure& failure) {
  Ref<GSocket> socket(g_socket_new(G_SOCKET_FAMILY_UNIX, G_SOCKET_TYPE_STREAM,
                                   G_SOCKET_PROTOCOL_DEFAULT, &failure.error));
  if (!socket) return nullptr;
  g_socket_set_timeout(socket.get(), kPatienceS);
  if (g_socket_connect(socket.get(), address_of(path).get(), nullptr, &failure.error) == FALSE)
    return nullptr;
  return socket;
}

// A killed player leaves its socket behind. Nothing else is removed.
void clear_the_way(const std::string& path) {
  struct stat found {};
  if (lstat(path.c_str(), &found) != 0) return;
  if (!S_ISSOCK(found.st_mode))
    throw settings_error(path, " exists and is no socket. Give --control another path.");
  if (Failure failure; connect_to(path, failure) || !failure.is(G_IO_ERROR_CONNECTION_REFUSED))
    throw Error(Error::Kind::Device,
                path + " is in use. Stop the other player, or give --control another path.");
  unlink(path.c_str());
}

Words words_of(const std::string& line) {
  gchar** parsed = nullptr;
  if (Failure failure; g_shell_parse_argv(line.c_str(), nullptr, &parsed, &failure.error) == FALSE)
    throw settings_error("The request is not a line of words: ", failure.error->message);
  const Owned<gchar*, g_strfreev> owner(parsed);
  return {parsed, parsed + g_strv_length(parsed)};
}

void destroy_source(GSource* source) {
  g_source_destroy(source);
  g_source_unref(source);
}

}  // namespace

struct ControlServer::Client {
  void wait_for(GIOCondition condition) {
    const GSocketSourceFunc ready = [](GSocket*, GIOCondition, gpointer data) -> gboolean {
      auto* self = static_cast<Client*>(data);
      ControlServer& owner = self->server;
      if (!owner.serve(*self))
        owner.clients_.remove_if([&](const Client& one) { return &one == self; });
      return G_SOURCE_CONTINUE;
    };
    source.reset(g_socket_create_source(socket, condition, nullptr));
    g_source_set_callback(source.get(), G_SOURCE_FUNC(ready), this, nullptr);
    g_source_attach(source.get(), nullptr);
  }

  ControlServer& server;
  Ref<GSocketConnection> connection;
  GSocket* socket = g_socket_connection_get_socket(connection.get());
  Owned<GSource, destroy_source> source;
  std::string request;
  std::string answer;
  size_t sent = 0;
};

ControlServer::ControlServer(std::string path, Handler handler)
    : path_(std::move(path)), handler_(std::move(handler)), service_(g_socket_service_new()) {
  const Ref<GSocketAddress> address = address_of(path_);
  clear_the_way(path_);
  Failure failure;
  const mode_t earlier = umask(S_IXUSR | S_IXGRP | S_IRWXO);
  g_socket_listener_add_address(G_SOCKET_LISTENER(service_.get()), address.get(),
                                G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_DEFAULT, nullptr, nullptr,
                                &failure.error);
  umask(earlier);
  if (failure.error != nullptr) {
    throw Error(Error::Kind::Device,
                cat("Cannot listen on ", path_, ": ", failure.error->message,
                    ". Give --control a path in a folder that this user may write."));
  }
  const auto incoming =
      +[](GSocketService*, GSocketConnection* connection, GObject*, gpointer self) -> gboolean {
    static_cast<ControlServer*>(self)->accept(connection);
    return TRUE;
  };
  g_signal_connect(service_.get(), "incoming", G_CALLBACK(incoming), this);
}

ControlServer::~ControlServer() {
  g_socket_service_stop(service_.get());
  g_socket_listener_close(G_SOCKET_LISTENER(service_.get()));
  unlink(path_.c_str());
}

void ControlServer::accept(GSocketConnection* connection) {
  if (clients_.size() == kMostClients) clients_.pop_front();
  Client& client = clients_.emplace_back(
      Client{*this, Ref<GSocketConnection>(G_SOCKET_CONNECTION(g_object_ref(connection)))});
  g_socket_set_blocking(client.socket, FALSE);
  client.wait_for(G_IO_IN);
}

void ControlServer::answer(Client& client) {
  try {
    const size_t end = client.request.find('\n');
    if (end == std::string::npos && client.request.size() > kLongestRequest)
      throw settings_error("A request is one line of at most ", kLongestRequest, " bytes.");
    client.answer = "ok\n" + handler_(words_of(client.request.substr(0, end)));
  } catch (const std::exception& error) {
    client.answer = cat("error\n", error.what(), '\n');
  }
  client.wait_for(G_IO_OUT);
}

bool ControlServer::serve(Client& client) {
  Failure failure;
  if (!client.answer.empty()) {
    const gssize sent = g_socket_send(client.socket, &client.answer[client.sent],
                                      client.answer.size() - client.sent, nullptr, &failure.error);
    return sent < 0 ? failure.is(G_IO_ERROR_WOULD_BLOCK)
                    : (client.sent += sent) < client.answer.size();
  }
  std::array<char, 1024> bytes{};
  const gssize got =
      g_socket_receive(client.socket, bytes.data(), bytes.size(), nullptr, &failure.error);
  // Half a line is not obeyed: "dimming=1" may be the start of "dimming=100".
  if (got <= 0) return failure.is(G_IO_ERROR_WOULD_BLOCK);
  client.request.append(bytes.data(), got);
  if (client.request.find('\n') != std::string::npos || client.request.size() > kLongestRequest)
    answer(client);
  return true;
}

std::string ask_player(const std::string& path, const Words& words) {
  std::string request;
  for (const std::string& word : words) request += take_string(g_shell_quote(word.c_str())) + " ";
  if (request.size() >= kLongestRequest || request.find('\n') != std::string::npos)
    throw settings_error("A request is one line of at most ", kLongestRequest, " bytes.");
  request += '\n';
  Failure failure;
  const Ref<GSocket> socket = connect_to(path, failure);
  std::string answer;
  if (socket &&
      g_socket_send(socket.get(), request.data(), request.size(), nullptr, &failure.error) > 0) {
    std::array<char, 65536> bytes{};
    for (gssize got = 0; (got = g_socket_receive(socket.get(), bytes.data(), bytes.size(), nullptr,
                                                 &failure.error)) > 0;)
      answer.append(bytes.data(), got);
  }
  if (answer.starts_with("error\n")) throw settings_error(answer.substr(6, answer.size() - 7));
  if (failure.error == nullptr && answer.starts_with("ok\n")) return answer.substr(3);
  throw Error(Error::Kind::Device,
              cat("No player answers at ", path,
                  failure.error != nullptr ? cat(": ", failure.error->message) : "",
                  ". Start `lvds-panel play` with the same --control, as this user or its group."));
}

}  // namespace lvds::tool
