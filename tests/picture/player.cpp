// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/picture/player.h"

#include <png.h>

#include "panel/error.h"
#include "tests/support/signals.h"

namespace lvds::test {

Image Capture::refresh(int index) const {
  return panel.read(std::string_view(bytes).substr(refresh_bytes * index), columns);
}

Image Capture::mean(int first, int count) const {
  Image sum(panel.width, panel.height, Pixel{});
  for (int index = first; index < first + count; ++index) sum.add(refresh(index));
  return sum.map([&](double total) { return total / count; });
}

std::vector<double> duties_in(const std::string& trace) {
  const Trace signals(trace);
  std::vector<double> duties;
  for (const Change& refresh : signals.changes(Signal::Frame)) {
    duties.push_back(signals.value_at(Signal::Duty, refresh.ms));
  }
  return duties;
}

Player::Player(Panel panel, std::string properties)
    : panel_(std::move(panel)), properties_(std::move(properties)) {}

Player& Player::add(const Video& video, BufferRef buffer, int periods) {
  GST_BUFFER_PTS(buffer.get()) = end_;
  GST_BUFFER_DURATION(buffer.get()) =
      gst_util_uint64_scale_round(periods * GST_SECOND, video.info.fps_d, video.info.fps_n);
  end_ += GST_BUFFER_DURATION(buffer.get());
  frames_.push_back({video.caps, std::move(buffer)});
  return *this;
}

Player& Player::add(const Video& video, const Image& samples, int periods) {
  return add(video, video.pack(samples), periods);
}

Player& Player::then(const std::function<void(GstElement*)>& action) {
  actions_.emplace(frames_.size(), action);
  return *this;
}

Player& Player::set(const std::string& property, const std::string& value) {
  return then([=](GstElement* sink) {
    gst_util_set_object_arg(G_OBJECT(sink), property.c_str(), value.c_str());
  });
}

Player& Player::tag(const std::string& orientation) {
  return then([=](GstElement* sink) {
    const ObjectRef<GstPad> pad(gst_element_get_static_pad(sink, "sink"));
    GstTagList* tags = gst_tag_list_new(GST_TAG_IMAGE_ORIENTATION, orientation.c_str(), nullptr);
    gst_pad_send_event(pad.get(), gst_event_new_tag(tags));
  });
}

Player& Player::from(const std::string& source) {
  source_ = source;
  return *this;
}

void Player::load(const std::string& device) {
  pipeline_ = std::make_unique<Pipeline>(
      cat(source_, " ! lvdssink name=sink sync=false device=", device, " trace=", trace(), " ",
          panel_.properties(folder_), " ", properties_));
  const ObjectRef<GstPad> pad(gst_element_get_static_pad(pipeline_->element("sink"), "sink"));
  const auto before_frame = [](GstPad* sink, GstPadProbeInfo*, gpointer data) {
    auto* self = static_cast<Player*>(data);
    auto [action, end] = self->actions_.equal_range(self->arrived_++);
    for (; action != end; ++action) action->second(GST_PAD_PARENT(sink));
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_BUFFER, before_frame, this, nullptr);
  for (Frame& frame : frames_) {
    pipeline_->set_caps(frame.caps);
    pipeline_->push(std::move(frame.buffer));
  }
}

void Player::stop() {
  pipeline_->stop();
  if (!pipeline_->error.empty()) throw std::runtime_error(pipeline_->error);
}

void Player::play_to(const std::string& device) {
  load(device);
  pipeline_->play();
  if (!frames_.empty()) pipeline_->end_stream();
  pipeline_->wait();
  stop();
}

Capture Player::captured() const {
  const bool raster = panel_.wire == Wire::Rsds;
  const int columns = raster ? static_cast<int>(pipeline_->stat("h-total")) : panel_.width;
  const int rows = raster ? static_cast<int>(pipeline_->stat("v-total")) : panel_.height;
  return {panel_, read_file(folder_.path("capture")), columns, panel_.word_bytes() * columns * rows,
          duties_in(trace())};
}

Capture Player::play() {
  play_to(folder_.path("capture"));
  Capture capture = captured();
  if (capture.bytes.size() != capture.refresh_bytes * capture.duty.size()) {
    throw std::runtime_error("the capture does not hold the refreshes of the trace");
  }
  return capture;
}

Capture Player::pause(const std::function<void(Pipeline&)>& meanwhile) {
  load(folder_.path("capture") + " sync=true");
  if (pipeline_->reach(GST_STATE_PAUSED)) meanwhile(*pipeline_);
  stop();
  return captured();
}

void await_refreshes(const Pipeline& pipeline, int count) {
  if (!pipeline.await_stat("refreshes", pipeline.stat("refreshes") + count)) {
    throw std::runtime_error("the panel is not fed");
  }
}

Image Player::snapshot() {
  const std::string path = folder_.path("snapshot.png");
  play_to("virtual snapshot=" + path);
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  if (png_image_begin_read_from_file(&png, path.c_str()) == 0)
    throw std::runtime_error(png.message);
  png.format = PNG_FORMAT_RGB;
  std::vector<uint8_t> rgb(size_t{3} * png.width * png.height);
  if (png_image_finish_read(&png, nullptr, rgb.data(), 0, nullptr) == 0) {
    throw std::runtime_error(png.message);
  }
  return {static_cast<int>(png.width), static_cast<int>(png.height), [&](int x, int y) {
            const uint8_t* pixel = &rgb[size_t{3} * (y * png.width + x)];
            return Pixel{1.0 * pixel[0], 1.0 * pixel[1], 1.0 * pixel[2]};
          }};
}

Image shown(const Panel& panel, const Video& video, const Image& samples,
            const std::string& properties) {
  return Player(panel, properties).add(video, samples).play().refresh(0);
}

Image shown(const Panel& panel, const Image& rgb, const std::string& properties) {
  return shown(panel, rgb_video(rgb), rgb, properties);
}

}  // namespace lvds::test
