// SPDX-License-Identifier: LGPL-2.1-or-later
// The framebuffer back end on vfb, and on the framebuffer that DRM emulates for vkms.
#include <fcntl.h>
#include <linux/fb.h>

#include "ext/sysfs.h"
#include "tests/guests/virtual/card.h"
#include "tests/guests/virtual/lines.h"

namespace lvds::test {
namespace {

constexpr uint8_t kUntouched = 0xA5;

std::string node_named(const std::string& name) {
  for (const std::string& folder : ext::entries_of("/sys/class/graphics", "fb")) {
    if (ext::read_attribute(folder + "/name") == name)
      return "/dev" + folder.substr(folder.rfind('/'));
  }
  fail_at(__FILE__, __LINE__, "there is no " + name);
}

// vfb in a given mode, with all of its memory marked.
class Screen {
 public:
  Screen(uint32_t width, uint32_t height, uint32_t bits, uint32_t virtual_width,
         uint32_t virtual_height)
      : fd_(ext::Fd::open(path, O_RDWR)) {
    set({.xres = width,
         .yres = height,
         .xres_virtual = virtual_width,
         .yres_virtual = virtual_height,
         .bits_per_pixel = bits,
         .pixclock = 13'000,
         .left_margin = 1600 - width,
         .upper_margin = 800 - height,
         .sync = FB_SYNC_EXT});
    memory_ = std::make_unique<ext::Mapping>(fd_, fixed().smem_len, 0, path);
    std::memset(memory_->data(), kUntouched, fixed().smem_len);
  }

  void set(fb_var_screeninfo wanted) const { CHECK(fd_.control(FBIOPUT_VSCREENINFO, &wanted)); }
  [[nodiscard]] fb_var_screeninfo mode() const {
    return ask<fb_var_screeninfo>(FBIOGET_VSCREENINFO);
  }
  [[nodiscard]] fb_fix_screeninfo fixed() const {
    return ask<fb_fix_screeninfo>(FBIOGET_FSCREENINFO);
  }

  // The page on show as XRGB8888, each field at the top of its byte.
  [[nodiscard]] std::string picture() const {
    const fb_var_screeninfo now = mode();
    const size_t stride = fixed().line_length;
    const size_t bytes = now.bits_per_pixel / 8;
    std::vector<uint32_t> pixels;
    for (size_t y = now.yoffset; y < now.yoffset + now.yres; ++y) {
      for (size_t x = now.xoffset; x < now.xoffset + now.xres; ++x) {
        uint32_t word = 0;
        std::memcpy(&word, memory_->data() + y * stride + x * bytes, sizeof word);
        const auto level = [&](const fb_bitfield& field) {
          return (word >> field.offset << (8 - field.length)) & 255;
        };
        pixels.push_back(level(now.red) << 16 | level(now.green) << 8 | level(now.blue));
      }
    }
    return {reinterpret_cast<const char*>(pixels.data()), 4 * pixels.size()};
  }

  // Nothing beside the visible columns or below the virtual rows has been written.
  void check_no_overrun() const {
    const fb_var_screeninfo now = mode();
    const fb_fix_screeninfo layout = fixed();
    const std::string marks(layout.line_length, static_cast<char>(kUntouched));
    for (size_t y = 0; y < layout.smem_len / layout.line_length; ++y) {
      const size_t used = y < now.yres_virtual ? now.xres * now.bits_per_pixel / 8 : 0;
      const uint8_t* rest = memory_->data() + y * layout.line_length + used;
      CHECK_EQ(std::memcmp(rest, marks.data(), layout.line_length - used), 0);
    }
  }

  const std::string path = node_named("Virtual FB");

 private:
  template <typename T>
  [[nodiscard]] T ask(unsigned long request) const {
    T answer{};
    CHECK(fd_.control(request, &answer));
    return answer;
  }

  ext::Fd fd_;
  std::unique_ptr<ext::Mapping> memory_;
};

double rate_of(const fb_var_screeninfo& mode) {
  return 1e12 / mode.pixclock /
         (mode.xres + mode.left_margin + mode.right_margin + mode.hsync_len) /
         (mode.yres + mode.upper_margin + mode.lower_margin + mode.vsync_len);
}

// Returns the mode that it played in.
fb_var_screeninfo check_shows(const Screen& screen, const Video& video,
                              const std::string& properties,
                              const std::vector<std::string>& wanted) {
  const fb_var_screeninfo earlier = screen.mode();
  Player player(video, cat(properties, " sync=false device=", screen.path));
  for (size_t i = 0; i < wanted.size(); ++i) {
    context(cat(earlier.bits_per_pixel, " bits, frame ", i));
    player.show(i);
    CHECK(screen.picture() == wanted[i]);
  }
  screen.check_no_overrun();
  const fb_var_screeninfo playing = screen.mode();
  player.stop();
  CHECK_EQ(player.error + join(player.warnings), "");
  const fb_var_screeninfo after = screen.mode();
  CHECK_EQ(std::memcmp(&after, &earlier, sizeof after), 0);
  return playing;
}

LVDS_TEST(a_real_clip_equals_its_capture_at_50_hz_and_the_mode_returns) {
  const Video clip = real_clip(25);
  const Screen screen(640, 480, 32, 640, 480);
  const fb_var_screeninfo playing =
      check_shows(screen, clip, "panel=samsung-lta230an03",
                  captured(clip, "panel=samsung-lta230an03 payload=rgb"));
  // fbdev's clock is in whole picoseconds.
  CHECK_NEAR(rate_of(playing), 50, 0.005);
  CHECK_EQ(playing.yres_virtual, 3 * 768);
  CHECK_EQ(playing.sync, FB_SYNC_EXT);  // the driver's own flag stays, and both syncs are low
}

LVDS_TEST(sixteen_bits_with_a_padded_line_have_no_shear) {
  const Screen screen(1366, 768, 16, 1376, 768);
  CHECK_EQ(screen.fixed().line_length, 2752);
  const Video video = noise(1366, 768, 60, 2);
  std::vector<std::string> wanted = video.frames;
  for (std::string& frame : wanted) {
    for (size_t i = 0; i < frame.size(); ++i) frame[i] &= i % 4 == 1 ? '\xFC' : '\xF8';
  }
  check_shows(screen, video, "panel=samsung-lta230an03 dither=none", wanted);
}

LVDS_TEST(a_small_screen_inside_a_large_virtual_one_has_no_overrun) {
  const Video video = noise(800, 480, 60, 4);
  for (const uint32_t bits : {24, 32}) {
    check_shows(Screen(800, 480, bits, 1920, 1200), video, "", video.frames);
  }
}

LVDS_TEST(one_or_two_pages_are_enough) {
  const Video video = noise(800, 480, 60, 3);
  // Lines this long leave vfb's 16 MiB room for only so many pages.
  for (const auto& [line, pages] : {std::pair{4000, 2}, {8000, 1}}) {
    const Screen screen(800, 480, 32, line, 480);
    CHECK_EQ(check_shows(screen, video, "", video.frames).yres_virtual, pages * 480);
  }
}

LVDS_TEST(a_nonsense_size_gives_square_pixels) {
  // A white 5:3 picture fills 800x480 square pixels. Pixels that are 10:9 wide need only 720.
  struct Case {
    uint32_t width_mm;
    uint32_t height_mm;
    int columns;
  };
  for (const Case& size : {Case{~0U, ~0U, 800}, {160, 90, 800}, {9, 5, 800}, {200, 108, 720}}) {
    context(cat(size.width_mm, "x", size.height_mm, " mm"));
    const Screen screen(800, 480, 32, 800, 480);
    fb_var_screeninfo mode = screen.mode();
    mode.width = size.width_mm;
    mode.height = size.height_mm;
    screen.set(mode);
    Player player(Video{"BGRx", 5, 3, 60, {std::string(60, '\xFF')}},
                  "sync=false device=" + screen.path);
    player.show(0);
    const std::string picture = screen.picture();
    CHECK_EQ(std::count(picture.begin(), picture.end(), '\xFF'), 3 * 480 * size.columns);
  }
}

LVDS_TEST(screens_that_cannot_take_the_pixels_are_errors) {
  const Screen paletted(640, 480, 8, 640, 480);
  const std::string device = "device=" + paletted.path;
  CHECK_HAS(error_with(device), "has no RGB pixels of 16, 24 or 32 bits");
  const Screen screen(640, 480, 32, 640, 480);
  CHECK_HAS(error_with(device + " payload=lanes"), "has 24 bits a pixel, and a lane word needs 28");
  CHECK_HAS(error_with("panel=lg-lc320wud device=" + node_named("vkmsdrmfb")),
            "stays at 1024x768, and the panel is 1920x1080");

  Player first(noise(640, 480, 60, 1), device + " sync=false");
  first.show(0);
  CHECK_HAS(error_with(device), "is busy: another sink is using it");
  const Console compositor(true);
  CHECK_HAS(error_with("device=" + node_named("vkmsdrmfb")), "another process is the DRM master");
}

LVDS_TEST(every_frame_is_shown_whether_or_not_a_pan_waits_for_the_blank) {
  const Screen screen(640, 480, 32, 640, 480);
  for (const std::string& node : {screen.path, node_named("vkmsdrmfb")}) {
    context(node);
    Player player(noise(8, 8, 60, 120), "render-rectangle=<0,0,8,8> device=" + node);
    CHECK_EQ(player.play_to_end(), "");
    CHECK_EQ(player.stat("frames-shown"), 120);
  }
}

LVDS_TEST(the_emulated_framebuffer_reaches_the_screen_and_stops_before_vdd) {
  reset_lines();
  const TempDir folder;
  const Video video = noise(1024, 768, 60, 2);
  Player player(video, cat("sync=false device=", node_named("vkmsdrmfb"), " ",
                           board_with(folder, gpio_keys({Signal::Vdd}))));
  for (size_t i = 0; i < video.frames.size(); ++i) {
    player.show(i);
    CHECK_EQ(crc_on_screen(), crc_of_xrgb(video.frames[i]));
  }
  player.stop();
  CHECK_HAS(read_file("/sys/kernel/debug/dri/0/state"), "\tactive=0");
}

}  // namespace
}  // namespace lvds::test
