// All that is on show at one refresh: framebuffers on planes, and the colour tables after them.
#pragma once

#include "ext/kms/route.h"

namespace lvds::ext::kms {

struct Stack : Surface {
  struct Layer {
    Placing placing;
    PlaneFormat format;
    size_t stride = 0;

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

  void add(const Placing& placing, PlaneFormat format, std::shared_ptr<const Framebuffer> buffer);

  Shape shape;
  std::array<std::shared_ptr<const Framebuffer>, kMostLayers> buffers;  // one for each layer
  std::shared_ptr<Blob> gamma;
  std::shared_ptr<Blob> matrix;
};

// Writes stacks into atomic requests. It changes nothing by itself, so any thread may use it.
class StackWriter {
 public:
  explicit StackWriter(const Route& route);

  // The mode, the stack, and every other plane of the sink's off.
  void write(Request& request, const Stack& stack, const Blob& mode) const;
  // After a stack of the same shape.
  void write_flip(Request& request, const Stack& stack) const;
  // What was found. Its link runs if it did then and `may_run`, or if it `must_run`.
  void write_earlier(Request& request, bool may_run, bool must_run) const;

  [[nodiscard]] Blob mode_blob(const Timing& timing) const;
  // Throws if another process has become the DRM master.
  [[nodiscard]] bool passes_test(const Stack& stack, const Timing& timing, bool mode_set) const;

  [[nodiscard]] std::optional<Timing> earlier_timing() const;

 private:
  void write_link(Request& request, uint32_t mode, bool active) const;
  void write_tables(Request& request, const Stack& stack) const;

  const Route& route_;
  std::optional<drmModeModeInfo> earlier_mode_;
  std::shared_ptr<Blob> earlier_blob_;
  std::shared_ptr<Blob> earlier_gamma_;
  std::shared_ptr<Blob> earlier_matrix_;
};

// For the log.
std::string text_of(const Stack::Shape& shape, const Route& route);

// For an Error after a failed commit.
std::string commit_cure();

}  // namespace lvds::ext::kms
