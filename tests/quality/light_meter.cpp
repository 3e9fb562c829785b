// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/quality/light_meter.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "ext/fd.h"
#include "panel/error.h"
#include "tests/picture/ideal.h"
#include "tests/picture/player.h"

namespace lvds::bench {
namespace {

constexpr double kGamma = 2.2;

// A capture that is read while it grows. What has been read is freed, as a clip makes gigabytes.
class GrowingCapture {
 public:
  GrowingCapture(std::string path, size_t refresh_bytes)
      : path_(std::move(path)), refresh_(refresh_bytes) {}

  [[nodiscard]] bool has_refresh() const {
    std::error_code missing;
    const uintmax_t size = std::filesystem::file_size(path_, missing);
    return !missing && size >= static_cast<uintmax_t>(read_) + refresh_.size();
  }

  const std::vector<uint8_t>& next() {
    const ext::Fd file(open(path_.c_str(), O_RDWR | O_CLOEXEC));
    const auto size = static_cast<ssize_t>(refresh_.size());
    if (pread(file.get(), refresh_.data(), size, read_) != size) refresh_.assign(size, 0);
    read_ += size;
    fallocate(file.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, read_);
    return refresh_;
  }

 private:
  std::string path_;
  std::vector<uint8_t> refresh_;
  off_t read_ = 0;
};

struct Light {
  double sent = 0;
  double original = 0;

  void add(const Light& more) { *this = {sent + more.sent, original + more.original}; }
  [[nodiscard]] double kept_at(double duty) const {
    return original > 0 ? duty * sent / original : 1;
  }
};

// Enough of a refresh to give its error at any duty: a duty scales all gamma-encoded light alike.
struct Sums {
  double sent_squared = 0;
  double product = 0;
  double original_squared = 0;
  Light all;
  Light unclipped;
  double count = 0;
  std::array<double, 256> histogram{};

  [[nodiscard]] double squared_error(double duty) const {
    const double scale = std::pow(duty, 1 / kGamma);
    return (scale * scale * sent_squared - 2 * scale * product + original_squared) / count;
  }
};

Sums sums_of(const std::vector<uint8_t>& original, const std::vector<uint8_t>& sent, int width,
             const Rect& picture, const Lamp& lamp) {
  std::vector<uint32_t> pairs(256 * 256);
  for (int y = picture.y; y < picture.y + picture.height; ++y) {
    for (int x = picture.x; x < picture.x + picture.width; ++x) {
      const size_t at = 4 * (static_cast<size_t>(y) * width + x);
      for (size_t c = 0; c < 3; ++c) ++pairs[original[at + c] * 256 + sent[at + c]];
    }
  }
  std::array<double, 256> light{};
  std::array<double, 256> encoded{};
  for (int level = 0; level < 256; ++level) {
    light[level] = lamp.light(level);
    encoded[level] = 255 * std::pow(light[level], 1 / kGamma);
  }
  Sums sums;
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (pairs[i] == 0) continue;
    const double was = encoded[i / 256];
    const double is = encoded[i % 256];
    sums.sent_squared += pairs[i] * is * is;
    sums.product += pairs[i] * is * was;
    sums.original_squared += pairs[i] * was * was;
    const Light both{pairs[i] * light[i % 256], pairs[i] * light[i / 256]};
    sums.all.add(both);
    if (i % 256 < 255) sums.unclipped.add(both);
    sums.count += pairs[i];
    sums.histogram.at(std::lround(was)) += pairs[i];
  }
  return sums;
}

Rect picture_on(const test::Panel& panel, GstPad* pad) {
  GstVideoInfo info;
  gst_video_info_from_caps(&info, MiniRef<GstCaps>(gst_pad_get_current_caps(pad)).get());
  const double shape = 1.0 * info.width * info.par_n / info.height / info.par_d;
  const int width = std::min(panel.width, static_cast<int>(panel.height * shape));
  const int height = std::min(panel.height, static_cast<int>(panel.width / shape));
  return {(panel.width - width) / 2, (panel.height - height) / 2, width, height};
}

double decibels(double squared_error) { return 10 * std::log10(255 * 255 / squared_error); }

// The largest fall and rise, or rise and fall, within `span` refreshes.
double swing_of(const std::vector<double>& light, size_t span) {
  double largest = 1;
  for (size_t first = 0; first < light.size(); ++first) {
    double lowest = light[first];
    double highest = light[first];
    for (size_t last = first; last < light.size() && last <= first + span; ++last) {
      lowest = std::min(lowest, light[last]);
      highest = std::max(highest, light[last]);
      const auto [low_end, high_end] = std::minmax(light[first], light[last]);
      largest = std::max({largest, low_end / lowest, highest / high_end});
    }
  }
  return largest - 1;
}

OpcFigures figures_of(const std::vector<Sums>& refreshes, const std::vector<double>& percents,
                      const Lamp& lamp, double refresh_hz) {
  if (refreshes.empty() || refreshes.size() != percents.size()) {
    throw std::runtime_error("the captures do not hold the refreshes of the trace");
  }
  const auto count = static_cast<double>(refreshes.size());
  OpcFigures figures;
  double mean_error = 0;
  double worst_error = 0;
  std::vector<double> kept_light;
  std::vector<double> kept_unclipped;
  std::vector<double> ideal_duties;
  for (size_t i = 0; i < refreshes.size(); ++i) {
    const double duty = percents[i] / 100;
    const double ideal = std::pow(test::ideal_clip_level(refreshes[i].histogram, 40) / 255, kGamma);
    figures.saved += (1 - duty) / count;
    figures.ideal_saved += (1 - std::max(ideal, lamp.least_duty)) / count;
    mean_error += refreshes[i].squared_error(duty) / count;
    worst_error = std::max(worst_error, refreshes[i].squared_error(duty));
    ideal_duties.push_back(std::max(ideal, lamp.least_duty));
    kept_light.push_back(refreshes[i].all.kept_at(duty));
    kept_unclipped.push_back(refreshes[i].unclipped.kept_at(duty));
  }
  const auto half_second = static_cast<size_t>(std::lround(refresh_hz / 2));
  figures.pumping = swing_of(kept_unclipped, half_second);
  figures.with_highlights = swing_of(kept_light, half_second);
  figures.lamp_swing = swing_of(percents, half_second);
  figures.ideal_lamp_swing = swing_of(ideal_duties, half_second);
  figures.mean_db = decibels(mean_error);
  figures.worst_db = decibels(worst_error);
  return figures;
}

}  // namespace

OpcFigures measure_opc(const std::string& clip, const test::Panel& panel, const Lamp& lamp) {
  const test::TempDir folder;
  const std::string sink =
      " t. ! queue max-size-buffers=2 ! lvdssink sync=false " + panel.properties(folder);
  test::Pipeline pipeline(cat("filesrc location=", clip, " ! decodebin ! video/x-raw ! tee name=t",
                              sink, " dither=none device=", folder.path("original"), sink,
                              " name=sink opc=software device=", folder.path("sent"),
                              " trace=", folder.path("trace.vcd")));
  const size_t refresh_bytes = size_t{4} * panel.width * panel.height;
  GrowingCapture original(folder.path("original"), refresh_bytes);
  GrowingCapture sent(folder.path("sent"), refresh_bytes);
  const ObjectRef<GstPad> pad(gst_element_get_static_pad(pipeline.element("t"), "sink"));
  Rect picture;
  std::vector<Sums> refreshes;
  std::function<void()> catch_up = [&] {
    if (picture.empty()) picture = picture_on(panel, pad.get());
    while (original.has_refresh() && sent.has_refresh()) {
      refreshes.push_back(sums_of(original.next(), sent.next(), panel.width, picture, lamp));
    }
  };
  const auto before_frame = [](GstPad*, GstPadProbeInfo*, gpointer work) {
    (*static_cast<std::function<void()>*>(work))();
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_BUFFER, before_frame, &catch_up, nullptr);
  if (const std::string error = pipeline.run(); !error.empty()) throw std::runtime_error(error);
  catch_up();
  return figures_of(refreshes, test::duties_in(folder.path("trace.vcd")), lamp,
                    pipeline.stat("refresh-hz"));
}

}  // namespace lvds::bench
