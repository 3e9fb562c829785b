// SPDX-License-Identifier: LGPL-2.1-or-later
#include "compose/screenshot.h"

#include <sys/resource.h>
#include <unistd.h>

#include <cstring>
#include <future>

#include "compose/drawer.h"

namespace lvds {
namespace {

void draw(Picture picture, const PanelConfig& config, Direction mounted, GstVideoFrame* to) {
  const Profile& profile = config.profile;
  // What only makes up for the panel is no part of the picture.
  PictureControls& controls = picture.controls.picture;
  controls.opc = Opc::Off;
  controls.overdrive = Overdrive::Off;
  controls.grey_correction = controls.colour_correction = false;
  const Layout layout = layout_of(picture, profile, mounted);
  const Recipe recipe =
      Director(config, {}, [](const std::string&) {}).decide({picture}, layout, {}, false);
  SceneMaker maker(profile);
  const FrameSource::Closing closing(maker.source);
  Painter painter(profile.width, profile.height, 1);
  painter.set_scene(maker.open(picture, recipe), {});
  painter.paint({}, [&](int y, const PixelRow& row, size_t /*worker*/) {
    std::memcpy(static_cast<uint8_t*>(to->data[0]) + ptrdiff_t{y} * to->info.stride[0],
                row.pixels.data(), row.pixels.size_bytes());
  });
}

}  // namespace

MiniRef<GstSample> screenshot_of(std::optional<Picture> picture, const PanelConfig& config,
                                 Direction mounted) {
  if (picture && picture->frame->format().modifier != 0) {
    throw settings_error(
        "There is no screenshot of tiled video, which the CPU cannot read. With "
        "offload=off, upstream is asked for linear frames.");
  }
  GstVideoInfo info;
  gst_video_info_set_format(&info, GST_VIDEO_FORMAT_BGRx, config.profile.width,
                            config.profile.height);
  const BufferRef buffer(gst_buffer_new_wrapped(g_malloc0(info.size), info.size));
  if (picture) {
    buffer->pts = picture->pts;
    MappedFrame mapped(info, buffer.get(), GST_MAP_WRITE);
    // A thread of its own, as a thread cannot take its niceness back.
    std::async(std::launch::async, [&] {
      constexpr int kNicest = 19;
      setpriority(PRIO_PROCESS, gettid(), kNicest);
      draw(std::move(*picture), config, mounted, mapped.get());
    }).get();
  }
  const MiniRef<GstCaps> caps(gst_video_info_to_caps(&info));
  return MiniRef<GstSample>(gst_sample_new(buffer.get(), caps.get(), nullptr, nullptr));
}

}  // namespace lvds
