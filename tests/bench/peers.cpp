// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tests/bench/peers.h"

extern "C" {
#include <libavutil/cpu.h>
#include <libswscale/swscale.h>
}
#include <libyuv.h>

#include <array>
#include <cstring>
#include <functional>
#include <memory>

#include "picture/input/video_frame.h"

namespace lvds::bench {
namespace {

using Convert = std::function<void(GstVideoFrame* in, GstVideoFrame* out)>;

uint8_t* plane(GstVideoFrame* frame, int index) {
  return static_cast<uint8_t*>(frame->data[index]);
}

Convert converter_for(Peer peer, GstVideoInfo& from, GstVideoInfo& to) {
  if (peer == Peer::Memcpy) {
    return [](GstVideoFrame* in, GstVideoFrame* out) {
      std::memcpy(out->data[0], in->data[0], in->info.size);
    };
  }
  if (peer == Peer::Libyuv) {
    return [](GstVideoFrame* in, GstVideoFrame* out) {
      libyuv::NV12ToARGB(plane(in, 0), in->info.stride[0], plane(in, 1), in->info.stride[1],
                         plane(out, 0), out->info.stride[0], in->info.width, in->info.height);
    };
  }
  if (peer == Peer::Swscale) {
    const std::shared_ptr<SwsContext> scaler(
        sws_getContext(from.width, from.height, AV_PIX_FMT_YUV420P, to.width, to.height,
                       AV_PIX_FMT_BGR0, SWS_BILINEAR, nullptr, nullptr, nullptr),
        sws_freeContext);
    return [scaler](GstVideoFrame* in, GstVideoFrame* out) {
      sws_scale(scaler.get(), reinterpret_cast<uint8_t**>(in->data), in->info.stride, 0,
                in->info.height, reinterpret_cast<uint8_t**>(out->data), out->info.stride);
    };
  }
  const std::shared_ptr<GstVideoConverter> converter(gst_video_converter_new(&from, &to, nullptr),
                                                     gst_video_converter_free);
  return [converter](GstVideoFrame* in, GstVideoFrame* out) {
    gst_video_converter_frame(converter.get(), in, out);
  };
}

}  // namespace

const char* name_of(Peer peer) {
  return std::array{"memcpy", "GstVideoConverter", "libyuv", "swscale"}[static_cast<size_t>(peer)];
}

void narrow_peers() {
#if defined(__x86_64__) || defined(__i386__)
  // Both lose AVX's three-operand forms too, as Highway's SSSE3 has none.
  libyuv::MaskCpuFlags(libyuv::kCpuInitialized | libyuv::kCpuHasX86 | libyuv::kCpuHasSSE2 |
                       libyuv::kCpuHasSSSE3 | libyuv::kCpuHasSSE41 | libyuv::kCpuHasSSE42 |
                       libyuv::kCpuHasERMS);
  av_force_cpu_flags(av_get_cpu_flags() &
                     ~(AV_CPU_FLAG_AVX | AV_CPU_FLAG_AVX2 | AV_CPU_FLAG_FMA3 | AV_CPU_FLAG_FMA4 |
                       AV_CPU_FLAG_XOP | AV_CPU_FLAG_AVX512 | AV_CPU_FLAG_AVX512ICL));
#endif
}

double time_peer(Peer peer, const Frames& frames, int count, Clock clock) {
  GstVideoInfo from = frames.info;
  GstVideoInfo to;
  const bool scaled = peer == Peer::Swscale;
  gst_video_info_set_format(
      &to,
      GST_VIDEO_INFO_COMP_DEPTH(&from, 0) > 8 ? GST_VIDEO_FORMAT_BGR10A2_LE : GST_VIDEO_FORMAT_BGRx,
      scaled ? 1366 : from.width, scaled ? 768 : from.height);
  to.fps_n = from.fps_n;
  const Convert convert = converter_for(peer, from, to);
  GstAllocationParams aligned{.align = 63};
  std::array<BufferRef, 3> outputs;
  for (BufferRef& output : outputs)
    output.reset(gst_buffer_new_allocate(nullptr, to.size + 64, &aligned));

  double start = 0;
  for (size_t i = 0; i < count + outputs.size(); ++i) {
    if (i == outputs.size()) start = seconds_on(clock);  // every page has been touched
    MappedFrame in(from, frames.ring[i % frames.ring.size()].get(), GST_MAP_READ);
    MappedFrame out(to, outputs[i % outputs.size()].get(), GST_MAP_WRITE);
    convert(in.get(), out.get());
  }
  return 1000 * (seconds_on(clock) - start) / count;
}

}  // namespace lvds::bench
