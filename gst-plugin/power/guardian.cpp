// SPDX-License-Identifier: LGPL-2.1-or-later
#include "power/guardian.h"

#include "config.h"
#include "ext/container.h"
#include "ext/log.h"
#include "panel/own_files.h"

namespace lvds {
namespace {

using namespace std::chrono_literals;

constexpr const char* kProgram = "lvds-guardian";
constexpr auto kStartTime = 10s;

std::string program_path() {
  if (const char* named = secure_getenv("LVDS_GUARDIAN")) return named;
  return own_files("gst-plugin/guardian/lvds-guardian", LVDS_HELPER_SUBDIR "/lvds-guardian",
                   LVDS_HELPER_DIR "/lvds-guardian");
}

}  // namespace

Guardian::Guardian(GuardianConfig config) {
  const std::string program = program_path();
  socket_ = ext::start_helper(program);
  config.heartbeat = heartbeat_->descriptor().get();
  if (ext::ends_its_container()) config.container = ext::outlast_helpers_on_sigterm(program);
  const auto [bytes, descriptors] = write_guardian_config(config);
  if (!ext::send_message(socket_, bytes, descriptors) ||
      !ext::receive_message(socket_, kStartTime)) {
    throw settings_error(program,
                         " does not answer. Install the one that was built with this plugin.");
  }
  LVDS_LOG(Power, Info, program, " guards ", config.claims.size(), " lines",
           config.link_stops_with_player ? ", also against a stop of this process" : "");
}

Guardian::~Guardian() {
  // It sends nothing more, so this waits for its end of the socket to close.
  if (ext::send_message(socket_, "done")) ext::receive_message(socket_, kStartTime);
}

void Guardian::wait_for_others() { ext::wait_for_orphans(kProgram, kLongestPowerDown); }

}  // namespace lvds
