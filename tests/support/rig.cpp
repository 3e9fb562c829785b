// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/support/rig.h"

namespace lvds::test {

std::string tiny_profile(int ports, const std::string& link_keys) {
  return cat("[panel]\nversion = 1\nwidth = 16\nheight = 4\n",
             "[link]\ntype = lvds\nbits = 6 8 10\nmappings = vesa jeida\nports = ", ports, "\n",
             link_keys, "\n[timing]\nclock-mhz = 0.024\nh-total = 40\n",
             "h-front-porch = 2\nh-sync = 3\nv-front-porch = 1\nv-sync = 2\n",
             "[band 60]\nrate-hz = 48 / 60 / 66\nv-total = 9 / 10 / 12\n");
}

std::string shrunk_panel(const TempDir& folder, const std::string& panel) {
  return folder.write(
      panel + ".panel",
      profile_text(panel, {{"width", "16"}, {"height", "4"}, {"width-mm", ""}, {"height-mm", ""}}));
}

std::string tiny_caps(const std::string& rate, const std::string& format) {
  return cat("video/x-raw,width=16,height=4,format=", format, ",framerate=", rate);
}

Pixels plain(uint32_t pixel) {
  Pixels pixels(size_t{kWidth} * kHeight, pixel);
  return pixels;
}

BufferRef frame_of(const Pixels& pixels, GstClockTime pts, GstClockTime duration) {
  BufferRef buffer(gst_buffer_new_memdup(pixels.data(), 4 * pixels.size()));
  buffer->pts = pts;
  buffer->duration = duration;
  return buffer;
}

BufferRef numbered_frame(int64_t index, int fps, GstClockTime start) {
  return frame_of(plain(static_cast<uint32_t>(index)), start + index * GST_SECOND / fps,
                  GST_SECOND / fps);
}

std::string capture(const std::string& properties, const std::vector<Pixels>& frames,
                    const std::string& format) {
  const TempDir folder;
  Pipeline pipeline(cat("appsrc name=src ! lvdssink name=sink sync=false device=",
                        folder.path("capture"), " ", properties));
  pipeline.set_caps(tiny_caps("60/1", format));
  pipeline.play();
  for (size_t i = 0; i < frames.size(); ++i) {
    pipeline.push(frame_of(frames[i], i * GST_SECOND / 60, GST_SECOND / 60));
  }
  pipeline.end_stream();
  CHECK_EQ(pipeline.wait(), "");
  pipeline.stop();
  return read_file(folder.path("capture"));
}

std::vector<uint32_t> first_pixels(const std::string& path) {
  const auto pixels = words_of<uint32_t>(read_file(path));
  std::vector<uint32_t> first;
  for (size_t at = 0; at < pixels.size(); at += size_t{kWidth} * kHeight) {
    first.push_back(pixels[at] & 0xFFFFFF);
  }
  return first;
}

bool eventually(const std::function<bool()>& done) {
  for (int tries = 0; tries < 30'000 && !done(); ++tries) g_usleep(2000);
  return done();
}

}  // namespace lvds::test
