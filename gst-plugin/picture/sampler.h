// SPDX-License-Identifier: LGPL-2.1-or-later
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

  // The words of one component at each site, side by side.
  struct Gathered {
    void read(const Component& component, const std::vector<Site>& sites, int site_bytes);

    std::optional<Component> layout;  // what the offsets were made for
    std::vector<ptrdiff_t> offsets;
    std::vector<uint8_t> words;
  };
  struct Covered {
    int sample;
    size_t overlay;
    Site at;  // in the overlay
  };
  // All but the sites that decides which samples are covered.
  struct Covering {
    Rect crop;
    Rect target;
    Orientation turn;
    std::vector<Rect> places;

    bool operator==(const Covering&) const = default;
  };

  [[nodiscard]] int per_site() const { return pairs_ ? 2 : 1; }
  void choose_sites(const Rect& part);
  size_t read_sites(const Source& source);
  void find_covered();
  void read_overlays(const Scene& scene, const Orientation& turn);
  BytePlanes shown_levels();

  Rect part_;
  std::vector<Site> sites_;
  bool pairs_ = true;  // false for a part too narrow to hold one
  std::array<Gathered, 4> gathered_;
  std::array<std::vector<uint8_t>, 4> unpacked_;
  Covering covering_;
  std::vector<Covered> covered_;
  std::vector<uint32_t> text_;  // the overlay's pixel for each of those
  Aligned<uint8_t> blended_;
  Scene row_;  // the sample, as a picture of one row
  SceneReader reader_;
  Scratch scratch_;
};

}  // namespace lvds
