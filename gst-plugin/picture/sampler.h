// A sparse sample of a frame's own pixels, from which OPC and the idle timer can judge a picture
// that the CPU does not otherwise read.
#pragma once

#include "picture/geometry.h"
#include "picture/scene.h"
#include "picture/stages/opc.h"

namespace lvds {

class Sampler {
 public:
  // Each site is two pixels side by side.
  static constexpr int kSites = 2048;

  Sampler() : reader_(2 * kSites, 1), scratch_(2 * kSites) {}

  // Reads the part of the scene's source that `panel` shows once it is turned, from top to bottom.
  // A word may have 3 bytes here, and a sample under 8 bits. Returns the number of bytes read.
  size_t take(const Scene& scene, bool transpose, const Rect& panel);

  // Of the last sample as it is shown, with its balance, tone map, alpha and subtitles.
  Histogram histogram();
  // Equal for equal samples.
  [[nodiscard]] size_t fingerprint() const;

 private:
  struct Site {
    int x;
    int y;
  };

  void choose_sites(const Rect& part);
  size_t read_sites(const Source& source);
  void read_overlays(const Scene& scene, const Orientation& turn);

  Rect part_;
  std::vector<Site> sites_;
  bool pairs_ = true;  // false for a part too narrow to hold one
  std::array<std::vector<uint16_t>, 4> samples_;
  std::vector<uint32_t> covering_;
  Aligned<uint8_t> blended_;
  Scene row_;  // the sample, as a picture of one row
  SceneReader reader_;
  Scratch scratch_;
};

}  // namespace lvds
