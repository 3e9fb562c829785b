// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/guests/virtual/player.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>

#include "ext/fd.h"

namespace lvds::test {

std::string Video::caps() const {
  return cat("video/x-raw,format=", format, ",width=", width, ",height=", height,
             ",framerate=", fps, "/1");
}

Video real_clip(int fps) {
  Video clip{"I420", 1280, 720, fps};
  const size_t size = 1280 * 720 * 3 / 2;
  const std::string bytes = read_file("/clip.yuv");
  for (size_t at = 0; at < bytes.size(); at += size) clip.frames.push_back(bytes.substr(at, size));
  CHECK_EQ(without_repeats(clip.frames).size(), 3);
  return clip;
}

Video noise(int width, int height, int fps, int count) {
  Video video{"BGRx", width, height, fps};
  std::minstd_rand random(width);
  std::vector<uint32_t> pixels(static_cast<size_t>(width) * height);
  for (int i = 0; i < count; ++i) {
    for (uint32_t& pixel : pixels) pixel = random() & 0xFFFFFF;
    video.frames.emplace_back(reinterpret_cast<const char*>(pixels.data()), 4 * pixels.size());
  }
  return video;
}

std::string small_panel(const TempDir& folder, const std::string& panel, int width, int height,
                        std::map<std::string, std::string> changes) {
  changes.insert(
      {{"width", cat(width)}, {"height", cat(height)}, {"width-mm", ""}, {"height-mm", ""}});
  return "panel=" + folder.write(panel + ".panel", profile_text(panel, changes)) + " ";
}

Player::Player(Video played, const std::string& properties)
    : Pipeline("appsrc name=src ! lvdssink name=sink " + properties), video(std::move(played)) {
  set_caps(video.caps());
  play();
}

void Player::send(size_t index, BufferRef buffer) {
  if (!buffer) {
    const std::string& frame = video.frames.at(index);
    buffer.reset(gst_buffer_new_memdup(frame.data(), frame.size()));
  }
  buffer->pts = sent_++ * GST_SECOND / video.fps;
  buffer->duration = GST_SECOND / video.fps;
  push(std::move(buffer));
}

void Player::show(size_t index, BufferRef buffer) {
  send(index, std::move(buffer));
  if (await_stat("frames-shown", sent_) && await_stat("refreshes", stat("refreshes") + 4)) return;
  stop();
  fail_at(__FILE__, __LINE__, cat("frame ", index, " is not shown. ", error));
}

std::string Player::play_to_end() {
  for (size_t i = 0; i < video.frames.size(); ++i) send(i);
  end_stream();
  wait();
  stop();
  return error;
}

std::string error_with(const std::string& properties) {
  return Player(noise(16, 16, 60, 2), "render-rectangle=<0,0,16,16> " + properties).play_to_end();
}

std::vector<std::string> captured(const Video& video, const std::string& properties) {
  const TempDir folder;
  Player player(video, cat(properties, " sync=false device=", folder.path("capture")));
  CHECK_EQ(player.play_to_end(), "");
  const std::string bytes = read_file(folder.path("capture"));
  const size_t size = bytes.size() / static_cast<size_t>(player.stat("refreshes"));
  std::vector<std::string> refreshes;
  for (size_t at = 0; at < bytes.size(); at += size) refreshes.push_back(bytes.substr(at, size));
  refreshes = without_repeats(std::move(refreshes));
  CHECK_EQ(refreshes.size(), video.frames.size());
  return refreshes;
}

Child::Child(const std::function<void()>& work) : pid_(fork()) {
  CHECK(pid_ >= 0);
  if (pid_ > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  _exit(error_of(work).empty() ? 0 : 1);
}

Child::~Child() {
  if (pid_ > 0) end_with(SIGKILL);
}

int Child::end_with(int signal) {
  int status = -1;
  kill(pid_, signal);
  waitpid(std::exchange(pid_, 0), &status, 0);
  return status;
}

Child launched_sink(const std::string& properties, bool guarded) {
  const std::string command =
      "exec gst-launch-1.0 -q --no-position videotestsrc ! video/x-raw,width=1,height=1 ! lvdssink "
      "$0";
  return Child([&] {
    if (!guarded) g_setenv("LVDS_GUARDIAN", "/missing", TRUE);
    execl("/bin/busybox", "sh", "-c", command.c_str(), properties.c_str(), nullptr);
  });
}

double now_ms() { return static_cast<double>(g_get_monotonic_time()) / 1000; }

void sleep_ms(double ms) { g_usleep(static_cast<gulong>(ms * 1000)); }

void await(const std::string& what, const std::function<bool()>& done) {
  for (const double start = now_ms(); !done(); sleep_ms(5)) {
    if (now_ms() - start > 60'000) fail_at(__FILE__, __LINE__, "waited in vain for " + what);
  }
}

void write_text(const std::string& path, const std::string& text) {
  if (write(ext::Fd::open(path, O_WRONLY | O_TRUNC).get(), text.data(), text.size()) < 0)
    throw ext::system_error("write to " + path);
}

}  // namespace lvds::test
