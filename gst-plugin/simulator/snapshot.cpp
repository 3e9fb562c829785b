// SPDX-License-Identifier: LGPL-2.1-or-later
#include "simulator/snapshot.h"

#include <png.h>

#include <cmath>

#include "picture/stages/grey_curve.h"

namespace lvds {

std::string encode_png(const std::vector<uint8_t>& rgb, int width, int height) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width;
  image.height = height;
  image.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = rgb.size() + rgb.size() / 4 + height + 4096;
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, rgb.data(), 0, nullptr) == 0) {
    throw Error(Error::Kind::Device,
                cat("Cannot encode a PNG: ", image.message, ". Free some memory."));
  }
  bytes.resize(size);
  return bytes;
}

std::string snapshot_png(const Receiver& receiver, const Profile& profile, int depth,
                         double duty_percent) {
  const int bits = std::max(depth, 8);
  const int top = (1 << bits) - 1;
  const GreyCurve curve(profile.optics, depth);
  std::vector<uint8_t> seen(top + 1);
  for (int level = 0; level <= top; ++level) {
    const double sent = static_cast<double>(level) / top;
    const double shown =
        duty_percent >= 100 ? sent : curve.level(curve.light(sent) * duty_percent / 100);
    seen[level] = static_cast<uint8_t>(std::lround(255 * shown));
  }
  std::vector<uint32_t> row(profile.width);
  std::vector<uint8_t> rgb;
  rgb.reserve(3 * row.size() * profile.height);
  for (int y = 0; y < profile.height; ++y) {
    receiver.read_row(y, row.data());
    for (const uint32_t pixel : row) {
      for (int c = 2; c >= 0; --c) rgb.push_back(seen[pixel >> c * bits & top]);
    }
  }
  return encode_png(rgb, profile.width, profile.height);
}

}  // namespace lvds
