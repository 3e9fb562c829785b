// On which thread a frame goes back to its owner, once it has left a plane.
#include <future>

#include "compose/frame_returns.h"
#include "tests/support/check.h"

namespace lvds::test {
namespace {

using namespace std::chrono_literals;

struct Lent {
  Lent() {
    surface = returns->holding(
        std::make_unique<ext::Surface>(),
        {this, [](Lent* lent) { lent->back.set_value(std::this_thread::get_id()); }});
  }
  [[nodiscard]] bool is_back() const { return thread.wait_for(0s) == std::future_status::ready; }

  std::promise<std::thread::id> back;
  std::future<std::thread::id> thread = back.get_future();
  std::shared_ptr<FrameReturns> returns = std::make_shared<FrameReturns>();
  std::shared_ptr<ext::Surface> surface;
};

LVDS_TEST(a_spent_frame_waits_for_whoever_collects_it) {
  Lent lent;
  lent.returns->collect();
  CHECK(!lent.is_back());
  lent.returns->expect_collection();
  lent.surface.reset();
  lent.returns->send_back();
  CHECK(lent.thread.wait_for(50ms) == std::future_status::timeout);
  lent.returns->collect();
  CHECK(lent.is_back());
  CHECK(lent.thread.get() == std::this_thread::get_id());
}

LVDS_TEST(one_that_is_sent_back_goes_on_another_thread) {
  Lent lent;
  lent.surface.reset();
  CHECK(!lent.is_back());
  lent.returns->send_back();
  CHECK(lent.thread.get() != std::this_thread::get_id());
}

LVDS_TEST(none_waits_once_the_link_is_not_fed) {
  for (const bool spent_first : {false, true}) {
    Lent lent;
    lent.returns->expect_collection();
    if (spent_first) lent.surface.reset();
    lent.returns->close();
    lent.surface.reset();
    CHECK(lent.thread.get() != std::this_thread::get_id());
  }
}

}  // namespace
}  // namespace lvds::test
