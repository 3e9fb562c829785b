// SPDX-License-Identifier: LGPL-2.1-or-later
// lvds-panel play: plays a list, once or for ever, with the panel lit throughout.
#include <cstdint>
#include <filesystem>

#include "tool/commands/commands.h"
#include "tool/play/playlist.h"
#include "tool/play/sign.h"

namespace lvds::tool {
namespace {

using namespace std::chrono_literals;

// So that a list of items that end at once does not take the whole CPU.
constexpr auto kShortestRound = 250ms;

// Returns whether anything has played. `from_the_end` is where `previous` has led.
bool play_round(Sign& sign, const std::vector<std::string>& operands, bool loops,
                bool& from_the_end) {
  const std::vector<std::string> items =
      items_of(operands, [&](const std::string& item, const std::string& cause) {
        sign.warn(item, "skipped. " + cause);
      });
  bool played = false;
  int direction = std::exchange(from_the_end, false) ? -1 : 1;
  for (ptrdiff_t at = direction > 0 ? 0 : std::ssize(items) - 1;
       at < std::ssize(items) && !was_interrupted();) {
    if (at < 0) {
      from_the_end = loops && played;
      if (from_the_end || items.empty()) break;
      at = 0;
      direction = 1;
    }
    const Sign::Outcome outcome = sign.play(items[at]);
    played = played || outcome.played;
    if (outcome.played) direction = outcome.step < 0 ? -1 : 1;
    at += outcome.step != 0 ? outcome.step : direction;
  }
  return played;
}

Exit play_list(const Arguments& arguments) {
  using Seconds = std::chrono::duration<double>;
  SignOptions options{properties_in(arguments),
                      Seconds(arguments.number("still-seconds", 0.01, 1e6).value_or(10)),
                      Seconds(arguments.number("stall-seconds", 0.1, 1e6).value_or(10)),
                      arguments.number("volume", 0, 1).value_or(1), arguments.text("audio-sink")};
  options.properties["linger"] = "1000000";  // until finish()
  std::vector<std::string> operands;
  for (const std::string& word : arguments.operands()) {
    const size_t equals = word.find('=');
    std::error_code ignored;
    if (equals == word.npos || word.find("://") < equals ||
        std::filesystem::exists(word, ignored)) {
      operands.push_back(word);
    } else {
      options.properties[word.substr(0, equals)] = word.substr(equals + 1);
    }
  }
  if (operands.empty()) throw UsageError("Give a video: a file, a folder, an .m3u or a URI.");
  protect_outputs(arguments, options.properties);
  Sign sign(options);
  const bool loops = arguments.has("loop");
  if (loops && writes_a_capture(sign.sink()))
    throw UsageError("With --loop, the capture would fill the disk. Leave that out.");
  std::optional<ControlServer> server;
  if (arguments.has("control"))
    server.emplace(arguments.text("control"), [&](const Words& words) { return sign.obey(words); });

  bool played = false;
  bool from_the_end = false;
  do {
    const auto start = std::chrono::steady_clock::now();
    played = play_round(sign, operands, loops, from_the_end);
    while (loops && std::chrono::steady_clock::now() - start < kShortestRound) sign.idle();
  } while (loops && played && !was_interrupted());
  sign.finish();
  if (played || was_interrupted()) return Exit::Done;
  throw Error(Error::Kind::NotFound, "Nothing in the list plays. The lines above say why.");
}

}  // namespace

Command play_command() {
  return {{"play",
           "VIDEO... [PROPERTY=VALUE...]",
           1,
           SIZE_MAX,
           "Play videos and images one after the other, with no power cycle between them",
           {{"loop", nullptr, "Start again after the last, until a signal comes"},
            {"still-seconds", "N", "How long an image shows; 10 by default"},
            {"stall-seconds", "N",
             "How long an item may stand still before it is skipped; 10 by default"},
            {"volume", "0..1", "The sound's volume; 1 by default"},
            {"audio-sink", "ELEMENT", "Where the sound goes, such as 'alsasink device=hw:1'"},
            {"control", "SOCKET", "Listen here for 'lvds-panel control'"},
            kPanel,
            kDevice,
            kBoard,
            kForce},
           "VIDEO is a file, a folder, an .m3u or a URI. PROPERTY is any property of lvdssink.\n"},
          play_list};
}

}  // namespace lvds::tool
