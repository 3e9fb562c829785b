#include "picture/sampler.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "picture/stages/alpha.h"

namespace lvds {
namespace {

constexpr uint32_t kGoldenFraction = 2654435769;  // of 2^32

// In one load where there is one of that size: uncached memory is as slow for a byte as for eight.
uint64_t load(const uint8_t* from, int bytes) {
  const auto as = [from](auto word) {
    std::memcpy(&word, from, sizeof word);
    return uint64_t{word};
  };
  if (bytes == 1) return *from;
  if (bytes == 2) return as(uint16_t{});
  if (bytes == 4) return as(uint32_t{});
  if (bytes == 8) return as(uint64_t{});
  uint64_t word = 0;
  std::memcpy(&word, from, bytes);
  return word;
}

uint16_t sample_in(uint64_t word, const SampleFormat& format) {
  const auto sample = static_cast<unsigned>(word >> format.shift) & ((1U << format.bits) - 1);
  if (format.bits >= 8) return sample;
  return sample << (8 - format.bits) | sample >> (2 * format.bits - 8);  // as GStreamer unpacks
}

// With the size known to the compiler, a site costs a load and no choice.
template <typename Sites>
void gather(const Component& component, const Sites& sites, int bytes, uint64_t* words) {
  const int across = component.x.scale == 1 ? 0 : 1;
  const int down = component.y.scale == 1 ? 0 : 1;
  const auto each = [&](int size) __attribute__((always_inline)) {
    for (const auto site : sites)
      *words++ = load(component.at(site.x >> across, site.y >> down), size);
  };
  if (bytes == 2) return each(2);
  bytes == 4 ? each(4) : each(bytes);
}

// Both are premultiplied.
uint32_t over(uint32_t top, uint32_t under) {
  uint32_t result = 0;
  for (int at = 0; at < 32; at += 8) {
    const uint32_t through = (under >> at & 0xFF) * (255 - (top >> 24)) / 255;
    result |= std::min<uint32_t>(255, (top >> at & 0xFF) + through) << at;
  }
  return result;
}

}  // namespace

// A golden lattice: it covers any rectangle evenly, and no pattern of rows or columns hides from
// it.
void Sampler::choose_sites(const Rect& part) {
  sites_.clear();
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

size_t Sampler::read_sites(const Source& source) {
  const size_t count = 2 * sites_.size();
  std::vector<uint64_t> words(sites_.size());
  const Component* loaded = nullptr;
  int loaded_bytes = 0;
  size_t bytes_read = 0;
  for (size_t c = 0; c < (source.alpha ? 4U : 3U); ++c) {
    const Component& component = c < 3 ? source.components[c] : *source.alpha;
    const SampleFormat format = component.format;
    const int second = pairs_ && component.x.scale == 1 ? format.word_bytes : 0;
    const int bytes = second + format.word_bytes;
    // Components that share their words are loaded once.
    if (loaded == nullptr || loaded->data != component.data || loaded_bytes != bytes) {
      gather(component, sites_, bytes, words.data());
      bytes_read += bytes * sites_.size();
    }
    loaded = &component;
    loaded_bytes = bytes;
    samples_[c].resize(count);
    uint16_t* sample = samples_[c].data();
    for (const uint64_t word : words) {
      *sample++ = sample_in(word, format);
      *sample++ = sample_in(word >> 8 * second, format);
    }
    const Component row{reinterpret_cast<const uint8_t*>(samples_[c].data()),
                        0,
                        {2, 0, std::max(8, format.bits)},
                        {static_cast<int>(count)},
                        {1}};
    (c < 3 ? row_.source.components[c] : row_.source.alpha.emplace()) = row;
  }
  return bytes_read;
}

void Sampler::read_overlays(const Scene& scene, const Orientation& turn) {
  const Rect& crop = scene.source.crop;
  const Rect& target = scene.target;
  const int64_t width = turn.transpose ? target.height : target.width;
  const int64_t height = turn.transpose ? target.width : target.height;
  covering_.assign(2 * sites_.size(), 0);
  for (size_t i = 0; i < covering_.size(); ++i) {
    const int x = sites_[i / 2].x - crop.x + (pairs_ ? static_cast<int>(i % 2) : 0);
    const int y = sites_[i / 2].y - crop.y;
    const Rect at = turned({static_cast<int>((2 * x + 1) * width / 2 / crop.width),
                            static_cast<int>((2 * y + 1) * height / 2 / crop.height), 1, 1},
                           turn, target);
    for (const auto& [pixels, stride, place] : scene.overlays) {
      if (!place.has_row(at.y) || at.x < place.x || at.x >= place.x + place.width) continue;
      const uint8_t* pixel = pixels + (at.y - place.y) * stride + ptrdiff_t{4} * (at.x - place.x);
      covering_[i] = over(static_cast<uint32_t>(load(pixel, 4)), covering_[i]);
    }
  }
  row_.overlays = {{reinterpret_cast<const uint8_t*>(covering_.data()), 0, row_.target}};
}

size_t Sampler::take(const Scene& scene, bool transpose, const Rect& panel) {
  const Orientation turn{transpose, scene.flip_x, scene.flip_y};
  const Rect part = source_part(panel, scene.source.crop, turn, scene.target);
  if (std::exchange(part_, part) != part) choose_sites(part);
  const Rect row{0, 0, static_cast<int>(2 * sites_.size()), 1};
  row_ = {.source = {.crop = row, .colour = scene.source.colour},
          .target = row,
          .balance = scene.balance,
          .colour_map = scene.colour_map};
  if (sites_.empty()) return 0;
  if (!scene.overlays.empty()) read_overlays(scene, turn);
  return read_sites(scene.source);
}

Histogram Sampler::histogram() {
  if (sites_.empty()) return {};
  Scene scene = row_;
  scene.source = on_black(row_.source, row_.target, blended_);
  reader_.set_scene(std::move(scene), 8);
  reader_.prepare(scratch_);
  reader_.read_planes(0, scratch_);
  std::array<Histogram, 3> counts{};  // one for each colour, so that no count waits for another
  const Planes planes = scratch_.planes();
  for (int x = 0; x < row_.target.width; ++x) {
    for (size_t c = 0; c < 3; ++c) ++counts[c][(planes[c][x] + 32) >> (kWorkBits - 8)];
  }
  for (size_t level = 0; level < 256; ++level) {
    counts[0][level] += counts[1][level] + counts[2][level];
  }
  return counts[0];
}

size_t Sampler::fingerprint() const { return sites_.empty() ? 0 : lvds::fingerprint(row_.source); }

}  // namespace lvds
