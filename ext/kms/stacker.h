// SPDX-License-Identifier: LGPL-2.1-or-later
// Makes stacks: of a drawn buffer, or of another device's frame by a plan.
#pragma once

#include <functional>
#include <list>
#include <mutex>

#include "ext/drivers.h"
#include "ext/kms/stack.h"

namespace lvds::ext::kms {

class Stacker : public Planes {
 public:
  // `running` gives the timing that the link has now.
  Stacker(const Route& route, const StackWriter& writer,
          std::function<std::optional<Timing>()> running)
      : route_(route), writer_(writer), running_(std::move(running)) {}

  // The format of drawn buffers, before any other call.
  void set_format(uint32_t code, size_t pixel_bytes);
  [[nodiscard]] size_t pixel_bytes() const { return pixel_bytes_; }
  // A buffer to draw in, as a stack of its own.
  std::unique_ptr<Stack> drawable(int width, int height);

  [[nodiscard]] const CardCaps& caps() const override { return route_.caps; }
  std::unique_ptr<Surface> stack(const PlanePlan& plan, const DmaFrame& frame,
                                 const TextLayer& text, const ColourTables& tables,
                                 const Timing& timing) override;
  void tidy() override;
  std::unique_ptr<Surface> make_text(int width, int height) override;
  Fd allocate(size_t bytes) override;

 private:
  struct Import {
    DmaFrame frame;
    std::shared_ptr<Framebuffer> buffer;
    int idle = 0;  // pictures since it was used
  };

  std::shared_ptr<Framebuffer> import(const DmaFrame& frame);
  std::shared_ptr<Framebuffer> make_buffer(int width, int height) const;
  [[nodiscard]] bool keeps_primary(const Stack& stack, const Timing& timing);
  void add_black(Stack& stack, Placing placing, int width, int height);
  void add_tables(Stack& stack, const ColourTables& tables);

  const Route& route_;
  const DriverFacts& facts_ = facts_of(route_.caps);
  const StackWriter& writer_;
  const std::function<std::optional<Timing>()> running_;
  uint32_t fourcc_ = 0;
  size_t pixel_bytes_ = 4;

  std::mutex mutex_;  // guards black_; a leaf lock
  std::shared_ptr<Framebuffer> black_;

  // Of the thread that composes.
  std::list<Import> imports_;
  std::list<std::pair<Stack::Shape, Timing>> confirmed_;  // the latest first
  ColourTables tables_;
  std::shared_ptr<Blob> gamma_;
  std::shared_ptr<Blob> matrix_;
};

}  // namespace lvds::ext::kms
