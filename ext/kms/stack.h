// SPDX-License-Identifier: LGPL-2.1-or-later
// All that is on show at one refresh: framebuffers on planes, and the colour tables after them.
#pragma once

#include "ext/kms/route.h"

namespace lvds::ext::kms {

struct Stack : Surface {
  struct Layer {
    Placing placing;
    PlaneFormat format;
    size_t stride = 0;
    size_t chroma_offset = 0;  // the i.MX IPU cannot change it in a flip

    bool operator==(const Layer&) const = default;
  };
  // Two stacks with the same shape differ by a flip that every driver takes.
  struct Shape {
    std::vector<Layer> layers;
    bool gamma = false;
    bool matrix = false;

    bool operator==(const Shape&) const = default;
  };

  static constexpr size_t kMostLayers = 3;

  void add(const Placing& placing, PlaneFormat format, std::shared_ptr<const Framebuffer> buffer,
           size_t chroma_offset = 0);

  Shape shape;
  std::array<std::shared_ptr<const Framebuffer>, kMostLayers> buffers;  // one for each layer
  std::shared_ptr<Blob> gamma;
  std::shared_ptr<Blob> matrix;
};

// Writes stacks into atomic requests. Any thread may use it.
class StackWriter {
 public:
  explicit StackWriter(const Route& route);

  // The mode, and then write_planes().
  void write(Request& request, const Stack& stack, const Blob& mode) const;
  // The stack and its tables, and every other plane of the sink's off.
  void write_planes(Request& request, const Stack& stack) const;
  // After `shown`, which has the same shape. A driver checks and programs each plane that is named.
  void write_flip(Request& request, const Stack& stack, const Stack* shown = nullptr) const;
  // What was found. Its link runs if it did then and `may_run`, or if it `must_run`.
  void write_earlier(Request& request, bool may_run, bool must_run) const;

  [[nodiscard]] Blob mode_blob(const Timing& timing) const;
  // Throws if another process has become the DRM master.
  [[nodiscard]] bool passes_test(const Stack& stack, const Timing& timing, bool mode_set) const;

  [[nodiscard]] std::optional<Timing> earlier_timing() const;

 private:
  void write_link(Request& request, uint32_t mode, bool active) const;
  void write_tables(Request& request, const std::shared_ptr<Blob>& gamma,
                    const std::shared_ptr<Blob>& matrix) const;

  const Route& route_;
  std::optional<drmModeModeInfo> earlier_mode_;
  std::shared_ptr<Blob> earlier_blob_;
  std::shared_ptr<Blob> earlier_gamma_;
  std::shared_ptr<Blob> earlier_matrix_;
  const std::shared_ptr<Blob> no_gamma_;
  mutable std::atomic<bool> gamma_used_;  // until then, no_gamma_ is not needed
};

// What stands for no GAMMA_LUT once there has been one: null, or a table that changes nothing.
std::shared_ptr<Blob> neutral_gamma(const std::shared_ptr<Card>& card, const CardCaps& caps);

// For the log.
std::string text_of(const Stack::Shape& shape, const Route& route);

// For an Error after a failed commit.
std::string commit_cure();

}  // namespace lvds::ext::kms
