// SPDX-License-Identifier: LGPL-2.1-or-later
// A whole refresh of real video on a real panel's timing, through the reference transmitter.
#include "tests/fpga/serial.h"

namespace lvds::test {

LVDS_TEST(a_refresh_of_a_real_video_leaves_in_the_tables_order) {
  const Shell shell;
  shell.write(
      "v315b3.panel",
      profile_text("cmo-v315b3-ln3", {{"h-total", "1560"}, {"v-total", "806"}, {"rate-hz", "60"}}));
  shell.ok(cat(
      "gst-launch-1.0 filesrc location=", sample_videos()[0],
      " ! decodebin ! videoconvert ! videoscale ! video/x-raw,format=RGB,width=1366,height=768 ! "
      "pngenc snapshot=true ! filesink location=frame.png\n"
      "gst-launch-1.0 filesrc location=frame.png ! pngdec ! lvdssink sync=false "
      "force-aspect-ratio=false panel=v315b3.panel mapping=jeida device=the.bin\n"
      "truncate --size='<'$((1560 * 806 * 4)) the.bin"));
  const Png frame(shell.path("frame.png"));
  std::vector<Rgb> picture;
  for (size_t i = 0; i < frame.rgb.size(); i += 3)
    picture.push_back({frame.rgb[i], frame.rgb[i + 1], frame.rgb[i + 2]});
  const SlotTable& jeida = kSlotTables[3];
  check_serial(transmit(shell, jeida, 1), jeida, 1, {1366, 24, 24, 146}, {768, 3, 4, 31}, false,
               picture);
}

}  // namespace lvds::test
