// SPDX-License-Identifier: LGPL-2.1-or-later
#include "picture/sampler.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "picture/kernels/levels.h"
#include "picture/stages/alpha.h"

namespace lvds {
namespace {

constexpr uint32_t kGoldenFraction = 2654435769;  // of 2^32

// In one load where there is one of that size: uncached memory is as slow for a byte as for eight.
template <size_t Bytes>
void gather(const uint8_t* plane, const std::vector<ptrdiff_t>& offsets, uint8_t* words) {
#pragma GCC unroll 8
  for (const ptrdiff_t offset : offsets) {
    std::memcpy(words, plane + offset, Bytes);
    words += Bytes;
  }
}

// To a byte each, for a format that the kernels do not read.
void unpack(Component& row, std::vector<uint8_t>& bytes) {
  const auto [word_bytes, shift, bits] = row.format;
  bytes.resize(padded(row.x.samples));
  for (int x = 0; x < row.x.samples; ++x) {
    uint32_t word = 0;
    std::memcpy(&word, row.at(x, 0), sizeof word);
    const unsigned sample = word >> shift & ((1U << bits) - 1);
    bytes[x] = sample << (8 - bits) | sample >> (2 * bits - 8);  // as GStreamer unpacks
  }
  row.data = bytes.data();
  row.format = {};
}

}  // namespace

// A golden lattice: it covers any rectangle evenly, and no pattern of rows or columns hides from
// it.
void Sampler::choose_sites(const Rect& part) {
  sites_.clear();
  gathered_ = {};
  covering_ = {};
  const int left = (part.x + 1) / 2;  // a pair shares its chroma
  const int pairs = (part.x + part.width) / 2 - left;
  pairs_ = pairs > 0;
  const int64_t across = std::max(pairs, 1);
  const auto add = [&](int64_t column, int64_t row) {
    sites_.push_back(
        {pairs_ ? 2 * (left + static_cast<int>(column)) : part.x, part.y + static_cast<int>(row)});
  };
  if (across * part.height <= kSites) {
    for (int i = 0; i < across * part.height; ++i) add(i % across, i / across);
    return;
  }
  for (uint32_t i = 0; i < kSites; ++i) {
    add(static_cast<uint32_t>(i * kGoldenFraction) * across >> 32,
        (2 * i + 1) * int64_t{part.height} / (int64_t{2} * kSites));
  }
}

void Sampler::Gathered::read(const Component& component, const std::vector<Site>& sites,
                             int site_bytes) {
  const auto shape = [](const Component& c) {
    return std::tuple(c.stride, c.format.word_bytes, c.x.scale, c.y.scale);
  };
  if (!layout || shape(*layout) != shape(component)) {
    layout = component;
    const int across = component.x.scale == 1 ? 0 : 1;
    const int down = component.y.scale == 1 ? 0 : 1;
    offsets.clear();
    for (const Site site : sites)
      offsets.push_back(component.at(site.x >> across, site.y >> down) - component.data);
    words.resize(padded(static_cast<int>(sites.size()) * site_bytes));
  }
  constexpr std::array kBySize{gather<1>, gather<2>, gather<3>, gather<4>,
                               gather<5>, gather<6>, gather<7>, gather<8>};
  kBySize.at(site_bytes - 1)(component.data, offsets, words.data());
}

// The row keeps the frame's own format, so that it takes the same short cuts.
size_t Sampler::read_sites(const Source& source) {
  const auto sites = static_cast<int>(sites_.size());
  const uint8_t* plane = nullptr;
  const uint8_t* words = nullptr;
  int site_bytes = 0;
  size_t bytes_read = 0;
  for (size_t c = 0; c < (source.alpha ? 4U : 3U); ++c) {
    const Component& component = c < 3 ? source.components[c] : *source.alpha;
    const int samples = component.x.scale == 1 ? per_site() : 1;
    const int bytes = samples * component.format.word_bytes;
    // Components that share their words are loaded once.
    if (plane != component.data || site_bytes != bytes) {
      gathered_[c].read(component, sites_, bytes);
      plane = component.data;
      words = gathered_[c].words.data();
      site_bytes = bytes;
      bytes_read += bytes * sites_.size();
    }
    Component row{words, 0, component.format, {samples * sites, 1.0 * samples / per_site()}, {1}};
    if (row.format.bits < 8 || row.format.word_bytes == 3) unpack(row, unpacked_[c]);
    (c < 3 ? row_.source.components[c] : row_.source.alpha.emplace()) = row;
  }
  return bytes_read;
}

void Sampler::find_covered() {
  const auto& [crop, target, turn, places] = covering_;
  const int64_t width = turn.transpose ? target.height : target.width;
  const int64_t height = turn.transpose ? target.width : target.height;
  covered_.clear();
  for (int i = 0; i < row_.target.width && !places.empty(); ++i) {
    const int x = sites_[i / per_site()].x - crop.x + i % per_site();
    const int y = sites_[i / per_site()].y - crop.y;
    const Rect at = turned({static_cast<int>((2 * x + 1) * width / 2 / crop.width),
                            static_cast<int>((2 * y + 1) * height / 2 / crop.height), 1, 1},
                           turn, target);
    for (size_t overlay = 0; overlay < places.size(); ++overlay) {
      const Rect& place = places[overlay];
      if (place.has_row(at.y) && at.x >= place.x && at.x < place.x + place.width)
        covered_.push_back({i, overlay, {at.x - place.x, at.y - place.y}});
    }
  }
}

void Sampler::read_overlays(const Scene& scene, const Orientation& turn) {
  Covering covering{scene.source.crop, scene.target, turn};
  for (const Overlay& overlay : scene.overlays) covering.places.push_back(overlay.place);
  if (covering != covering_) {
    covering_ = std::move(covering);
    find_covered();
  }
  text_.resize(covered_.size());
  for (size_t i = 0; i < covered_.size(); ++i) {
    const Site at = covered_[i].at;
    const Overlay& overlay = scene.overlays[covered_[i].overlay];
    std::memcpy(&text_[i], overlay.pixels + at.y * overlay.stride + ptrdiff_t{4} * at.x, 4);
  }
}

size_t Sampler::take(const Scene& scene, bool transpose, const Rect& panel) {
  const Orientation turn{transpose, scene.flip_x, scene.flip_y};
  const Rect part = source_part(panel, scene.source.crop, turn, scene.target);
  if (std::exchange(part_, part) != part) choose_sites(part);
  const Rect row{0, 0, per_site() * static_cast<int>(sites_.size()), 1};
  row_ = {.source = {.crop = row, .colour = scene.source.colour},
          .target = row,
          .balance = scene.balance,
          .colour_map = scene.colour_map};
  if (sites_.empty()) return 0;
  read_overlays(scene, turn);
  return read_sites(scene.source);
}

BytePlanes Sampler::shown_levels() {
  Scene scene = row_;
  scene.source = on_black(row_.source, row_.target, blended_);
  reader_.set_scene(std::move(scene), 8);
  reader_.prepare(scratch_);
  const BytePlanes levels = scratch_.byte_planes();
  if (reader_.read_pixels(0, Split::Bytes, scratch_).bytes[0] == nullptr) {
    Thresholds half;
    half.fill(1 << (kWorkBits - 9));
    planes_to_bytes(reader_.read_planes(0, scratch_), row_.target.width, 8, half, levels);
  }
  for (size_t i = 0; i < covered_.size(); ++i) {
    const uint32_t through = 255 - (text_[i] >> 24);
    for (size_t c = 0; c < 3; ++c) {
      uint8_t& level = levels[c][covered_[i].sample];
      level = std::min<uint32_t>(255,
                                 (text_[i] >> (16 - 8 * c) & 0xFF) + (level * through + 127) / 255);
    }
  }
  return levels;
}

Histogram Sampler::histogram() {
  if (sites_.empty()) return {};
  const auto [red, green, blue] = shown_levels();
  std::array<Histogram, 3> counts{};  // one for each colour, so that no count waits for another
  const int width = row_.target.width;
#pragma GCC unroll 8
  for (int x = 0; x < width; ++x) {
    ++counts[0][red[x]];
    ++counts[1][green[x]];
    ++counts[2][blue[x]];
  }
  for (size_t level = 0; level < 256; ++level) {
    counts[0][level] += counts[1][level] + counts[2][level];
  }
  return counts[0];
}

size_t Sampler::fingerprint() const { return sites_.empty() ? 0 : lvds::fingerprint(row_.source); }

}  // namespace lvds
