// lvds-panel off: takes a panel down in order after the program that drove it has died.
#include <csignal>
#include <thread>

#include "ext/device.h"
#include "power/board_lines.h"
#include "power/sequencer.h"
#include "tool/commands/commands.h"
#include "tool/json.h"
#include "tool/output.h"

namespace lvds::tool {
namespace {

struct Step {
  double ms;
  Signal signal;
};

class PowerDown : private ControlPort {
 public:
  PowerDown(const Profile& profile, const Board& board, const std::string& device) : lines_(board) {
    const SignalSet wired = board.wired();
    Sequencer sequencer(profile, wired, *this);
    sequencer.adopt(lines_.found_on(), PowerDown::now());
    if (sequencer.is_off()) return;
    // Opened first, so that a slow driver does not come between two steps.
    std::unique_ptr<ext::Device> link;
    attempt([&] { link = open_link(device); });
    for (auto due = sequencer.run(); !sequencer.is_off(); due = sequencer.run()) {
      if (sequencer.must_stop_data()) {
        // Where the kernel has the supply, it has the link too.
        if (link && wired[Signal::Vdd]) attempt([&] { stop_link(*link); });
        sequencer.data_stopped();
      } else if (due) {
        std::this_thread::sleep_until(start_ + *due);
      }
    }
  }

  std::vector<Step> steps;
  std::exception_ptr fault;  // the first; the lines after it still went down

 private:
  // A stream's or a V4L2 device's link stopped when its writer died.
  static std::unique_ptr<ext::Device> open_link(const std::string& path) {
    if (path.empty()) return nullptr;
    const ext::DeviceKind kind = path == "auto" ? ext::DeviceKind::Kms : ext::kind_of(path);
    if (kind == ext::DeviceKind::File) {
      throw settings_error(path, " is not a device, so its link was not stopped. Check --device.");
    }
    const bool runs_on = kind == ext::DeviceKind::Kms || kind == ext::DeviceKind::Fbdev;
    return runs_on ? ext::open_device({.path = path}) : nullptr;
  }

  template <typename Work>
  void attempt(Work work) {
    try {
      work();
    } catch (const std::exception&) {
      if (!fault) fault = std::current_exception();
    }
  }

  void record(Signal signal) {
    steps.push_back({static_cast<double>(now().count()) / 1000, signal});
  }

  void stop_link(ext::Device& link) {
    link.stop_link();
    record(Signal::Data);
  }

  Micros now() override {
    return std::chrono::duration_cast<Micros>(std::chrono::steady_clock::now() - start_);
  }

  void set(Signal signal, double value) override {
    attempt([&] {
      lines_.set(signal, value);
      record(signal);
    });
  }

  BoardLines lines_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// With panel=auto the sink keeps the default delays, whatever the driver says of the picture.
Profile profile_for(const std::string& panel, const Arguments& arguments) {
  if (panel == "auto") return {.name = "The panel", .bands = {Band{}}};
  return Target(panel, arguments).profile;
}

Exit off(const Arguments& arguments) {
  if (arguments.operands().empty() == !arguments.has("panel") || !arguments.has("board")) {
    throw UsageError("Give one panel, and --board with the file that names the lines to switch.");
  }
  const Profile profile = profile_for(
      arguments.has("panel") ? arguments.text("panel") : arguments.operands()[0], arguments);
  const Board board = load_board(arguments.text("board"));
  // Once begun, the sequence runs to its end.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) std::signal(signal, SIG_IGN);
  const PowerDown down(profile, board, arguments.text("device"));

  Table rows;
  Json json = Json::array();
  for (const Step& step : down.steps) {
    rows.push_back({rounded(step.ms, 1) + " ms", cat(name_of(step.signal), " off")});
    json.add(Json::object({{"ms", step.ms}, {"signal", name_of(step.signal)}}));
  }
  if (!down.fault)
    rows.push_back({profile.name + (rows.empty() ? " was already off." : " is off.")});
  print(arguments.has("json") ? json.text() : table_text(rows));
  if (down.fault) std::rethrow_exception(down.fault);
  return Exit::Done;
}

}  // namespace

Command off_command() {
  return {
      {"off",
       "PANEL",
       0,
       1,
       "Power a panel down in order, as a service's ExecStopPost",
       {kPanel,
        kBoard,
        {"device", "PATH", "The KMS or framebuffer node whose link is to stop too, or auto", 'd'},
        kJson}},
      off};
}

}  // namespace lvds::tool
