# SPDX-License-Identifier: LGPL-2.1-or-later
# Prints the tables of tests/cross/count from lines of "NAME JOB FIGURE", and fails on a miss.

{ figure[$1, $2] = $3 }
$1 == "aarch64" && $2 !~ /^known/ { jobs[++count] = $2 }

function shown(name, job) { return (name, job) in figure ? sprintf("%.1f", figure[name, job]) : "" }

# A row that is out of reach is `held` to the limit that it meets, so that it cannot get worse.
function row(work, measure, value, most, held,    limit, verdict) {
  limit = held ? held : most
  missed += !(value > 0 && value <= limit)
  verdict = value > 0 && value <= most ? "yes" : value <= limit ? "no; held to " held : "no"
  printf "| %s | %s | %.2f | %.1f | %s |\n", work, measure, value, most, verdict
}

function plain(work, arch, format, most) {
  row(work, "instructions a pixel", figure[arch, format "/plain/lanes"], most)
}

function both(work, job, on_v7, on_a64, held_v7, held_a64) {
  row(work ", ARMv7", "instructions a pixel", figure["armhf", job], on_v7, held_v7)
  row(work ", aarch64", "instructions a pixel", figure["aarch64", job], on_a64, held_a64)
}

function cubic(name, arch, held) {
  row("720p NV12 to 1366x768 lanes by bicubic, " name, "instructions, against bilinear",
      figure[arch, "NV12/up/bicubic"] / figure[arch, "NV12/up/lanes"], 1.6, held)
}

function against(work, job, most) {
  row(work, "instructions, against libyuv",
      figure["aarch64", job "/rgb"] / figure["aarch64", job "/libyuv"], most)
}

# One core's frames a second, if half of its time goes on waiting for memory.
function rate(hz, cycles_a_pixel, pixels) { return hz / 2 / (cycles_a_pixel * pixels) }

function rates(video, route, job, pixels) {
  # LLVM's model of the A9 is of no use: it takes half a cycle for a vst4, and refuses a vswp.
  printf "| %s | %s | %d | %d | %d |\n", video, route, rate(1.0e9, 2 * figure["armhf", job], pixels),
    rate(1.2e9, figure["a53", job], pixels), rate(1.5e9, figure["a72", job], pixels)
}

function each_route(video, job, pixels) {
  rates(video, "RGB", job "/rgb", pixels)
  rates(video, "8-bit lanes", job "/lanes", pixels)
  rates(video, "6-bit lanes, dithered", job "/lanes6", pixels)
}

function check_count(arch,    four) {
  four = figure[arch, "known/loop/four"]
  if (four >= 4 && four < 4.01) return
  print "A loop of 4 instructions counts as " four " on " arch ". Has QEMU's log changed?"
  exit 1
}

END {
  check_count("aarch64")
  check_count("armhf")
  if (cycles) {
    print "| Job | ARMv7, instructions | aarch64, instructions | A53, modelled cycles | A72, modelled cycles |"
    print "|---|---|---|---|---|"
    for (i = 1; i <= count; i++) {
      printf "| %s | %s | %s | %s | %s |\n", jobs[i], shown("armhf", jobs[i]),
        shown("aarch64", jobs[i]), shown("a53", jobs[i]), shown("a72", jobs[i])
    }
    print "\n| Video and panel | Route | A9, 1.0 GHz | A53, 1.2 GHz | A72, 1.5 GHz |"
    print "|---|---|---|---|---|"
    each_route("800x480 on 800x480", "NV12/plain", 800 * 480)
    each_route("720p on 1366x768", "NV12/up", 1366 * 768)
    each_route("1080p on 1366x768", "NV12/down", 1366 * 768)
    rates("1080p on 1366x768", "RSDS with OPC, overdrive and FRC", "NV12/down/rsds", 1366 * 768)
    rates("1080p on 1920x1080", "RGB", "NV12/plain/rgb", 1920 * 1080)
    rates("1080p on 1920x1080", "8-bit lanes", "NV12/plain/lanes", 1920 * 1080)
    rates("1080p P010 on 1920x1080", "10-bit lanes", "P010/plain/lanes10", 1920 * 1080)
    print ""
  }
  print "| Work | Measure | Result | At most | Met |\n|---|---|---|---|---|"
  plain("NV12 to 8-bit lanes, aarch64", "aarch64", "NV12", 5.5)
  plain("I420 to 8-bit lanes, aarch64", "aarch64", "I420", 5.5)
  plain("BGRx to 8-bit lanes, aarch64", "aarch64", "BGRx", 3.5)
  against("NV12 to RGB for KMS, aarch64", "NV12/plain", 1.1)
  against("1080p NV12 to 1366x768 RGB, aarch64", "NV12/down", 1.0)
  plain("NV12 to 8-bit lanes, ARMv7 with NEON, default flags", "armhf", "NV12", 7.5)
  both("NV12, 1:1, to 6-bit lanes with FRC", "NV12/plain/lanes6", 9.5, 7.5)
  both("1080p NV12 to 1366x768 lanes", "NV12/down/lanes", 19, 13, 23, 16.5)
  both("1080p NV12 to 1280x800 6-bit lanes, a frame of four refreshes", "NV12/wxga/lanes6x4", 42, 32)
  both("P010 to 10-bit lanes", "P010/plain/lanes10", 14, 10, 0, 10.1)
  cubic("ARMv7", "armhf", 1.9)
  cubic("aarch64", "aarch64", 1.75)
  if (cycles) row("P010 to 10-bit lanes, A53", "modelled cycles a pixel", figure["a53", "P010/plain/lanes10"], 16)
  exit missed > 0
}
