// SPDX-License-Identifier: LGPL-2.1-or-later
// Real clips are interlaced, and rebuilt by the sink's deinterlacer, by FFmpeg's yadif and by bob.
#include <cstdint>  // FFmpeg's headers want it first

extern "C" {
#include <libavfilter/avfilter.h>
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/frame.h>
#include <libavutil/imgutils.h>
}

#include <cmath>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "compose/field_splitter.h"
#include "panel/error.h"
#include "picture/input/frame_source.h"
#include "tests/quality/clips.h"
#include "tests/quality/quality.h"

namespace lvds::bench {
namespace {

constexpr size_t kMostPictures = 120;
constexpr int kTimedRuns = 5;  // of which the fastest counts

struct Plane {
  const uint8_t* data;
  ptrdiff_t stride;
};
using Yuv = std::array<Plane, 3>;

Yuv planes_of(const GstVideoFrame* frame) {
  Yuv planes{};
  for (size_t c = 0; c < 3; ++c)
    planes[c] = {static_cast<uint8_t*>(frame->data[c]), frame->info.stride[c]};
  return planes;
}

// Picture n gives field n, top field first.
Frames interlaced(const Frames& pictures) {
  auto format = std::make_shared<VideoFormat>(pictures[0]->format());
  GstVideoInfo& info = format->info;
  info.interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
  GST_VIDEO_INFO_FIELD_ORDER(&info) = GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
  Frames frames;
  for (size_t n = 0; n < pictures.size(); n += 2) {
    const BufferRef buffer(gst_buffer_new_allocate(nullptr, info.size, nullptr));
    for (int field = 0; field < 2; ++field) {
      MappedFrame to(info, buffer.get(), GST_MAP_WRITE);
      MappedFrame from(pictures[n + field]->format().info, pictures[n + field]->buffer(),
                       GST_MAP_READ);
      for (int c = 0; c < 3; ++c) {
        const Plane plane = planes_of(from.get())[c];
        for (ptrdiff_t y = field; y < GST_VIDEO_INFO_COMP_HEIGHT(&info, c); y += 2) {
          std::memcpy(static_cast<uint8_t*>(to.get()->data[c]) + y * info.stride[c],
                      plane.data + y * plane.stride, GST_VIDEO_INFO_COMP_WIDTH(&info, c));
        }
      }
    }
    frames.push_back(std::make_shared<VideoFrame>(buffer.get(), format));
  }
  return frames;
}

// Takes a method's pictures in order. The time that it spends itself does not count.
class Judge {
 public:
  explicit Judge(const Frames& originals) : originals_(originals) {}

  // With `bob`, the rows of the picture's other field are replaced by their neighbours' mean.
  void add(const Yuv& planes, bool bob = false) {
    seconds_ += cpu_seconds() - since_;
    const VideoFrame& original = *originals_.at(count_);
    const GstVideoInfo& info = original.format().info;
    MappedFrame mapped(info, original.buffer(), GST_MAP_READ);
    for (int c = 0; c < 3; ++c) {
      const int columns = GST_VIDEO_INFO_COMP_WIDTH(&info, c);
      const int rows = GST_VIDEO_INFO_COMP_HEIGHT(&info, c);
      for (int y = 0; y < rows; ++y) {
        const int reach = bob && y % 2 != static_cast<int>(count_ % 2) ? 1 : 0;
        const uint8_t* above = planes[c].data + std::abs(y - reach) * planes[c].stride;
        const uint8_t* below =
            planes[c].data + (y + reach < rows ? y + reach : y - 1) * planes[c].stride;
        const Plane want = planes_of(mapped.get())[c];
        uint32_t sum = 0;
        for (int x = 0; x < columns; ++x) {
          const int error = (above[x] + below[x] + 1) / 2 - want.data[y * want.stride + x];
          sum += error * error;
        }
        error_ += sum;
        samples_ += columns;
      }
    }
    ++count_;
    since_ = cpu_seconds();
  }

  [[nodiscard]] double decibels() const {
    if (count_ != originals_.size()) throw std::runtime_error("a method has lost pictures");
    return 10 * std::log10(255 * 255 * samples_ / error_);
  }
  [[nodiscard]] double ms_a_picture() const {
    return 1000 * seconds_ / static_cast<double>(count_);
  }

 private:
  const Frames& originals_;
  size_t count_ = 0;
  double error_ = 0;
  double samples_ = 0;
  double seconds_ = 0;
  double since_ = cpu_seconds();
};

// The time includes the copy and the search for film. A live stream's next frame is not waited for.
Judge by_sink(const Frames& frames, const Frames& originals, bool live) {
  Judge judge(originals);
  FieldSplitter splitter;
  FrameSource source;
  const auto show = [&](const std::vector<FramePictures>& ready) {
    for (const FramePictures& fields : ready) {
      for (const Picture& picture : fields) {
        const Deinterlacing how{DeinterlaceMethod::Adaptive, picture.field.value_or(0),
                                picture.context};
        const Rect& whole = picture.frame->crop();
        Scene scene;
        source.open(*picture.frame, picture.neighbour.get(), {.deinterlacing = how, .part = whole},
                    scene);
        if (scene.make_rows) scene.make_rows(0, whole.height);
        const auto& [y, u, v] = scene.source.components;
        judge.add({{{y.data, y.stride}, {u.data, u.stride}, {v.data, v.stride}}});
        source.close();
      }
    }
  };
  splitter.preview({.frame = frames[0]}, false);
  for (const auto& frame : frames) show(splitter.add({.frame = frame}, false, !live));
  show(splitter.drain());
  return judge;
}

Judge by_bob(const Frames& frames, const Frames& originals) {
  Judge judge(originals);
  for (const auto& frame : frames) {
    MappedFrame mapped(frame->format().info, frame->buffer(), GST_MAP_READ);
    for (int field = 0; field < 2; ++field) judge.add(planes_of(mapped.get()), true);
  }
  return judge;
}

void free_graph(AVFilterGraph* graph) { avfilter_graph_free(&graph); }
void free_frame(AVFrame* frame) { av_frame_free(&frame); }
using AvFrame = Owned<AVFrame, free_frame>;

void must(int result) {
  if (result < 0) throw std::runtime_error(cat("libavfilter failed with ", result));
}

// On this thread alone. Its frames are made beforehand.
Judge by_yadif(const Frames& frames, const Frames& originals) {
  const GstVideoInfo& info = frames[0]->format().info;
  std::vector<AvFrame> inputs;
  for (const auto& frame : frames) {
    AVFrame* input = inputs.emplace_back(av_frame_alloc()).get();
    input->format = AV_PIX_FMT_YUV420P;
    input->width = info.width;
    input->height = info.height;
    input->pts = std::ssize(inputs);
    must(av_frame_get_buffer(input, 0));
    MappedFrame mapped(info, frame->buffer(), GST_MAP_READ);
    for (int c = 0; c < 3; ++c) {
      av_image_copy_plane(input->data[c], input->linesize[c], planes_of(mapped.get())[c].data,
                          info.stride[c], GST_VIDEO_INFO_COMP_WIDTH(&info, c),
                          GST_VIDEO_INFO_COMP_HEIGHT(&info, c));
    }
  }
  const Owned<AVFilterGraph, free_graph> graph(avfilter_graph_alloc());
  graph->nb_threads = 1;
  const auto filter = [&](const char* name, const std::string& options) {
    AVFilterContext* made = nullptr;
    must(avfilter_graph_create_filter(&made, avfilter_get_by_name(name), name,
                                      options.empty() ? nullptr : options.c_str(), nullptr,
                                      graph.get()));
    return made;
  };
  AVFilterContext* in = filter("buffer", cat("video_size=", info.width, "x", info.height,
                                             ":pix_fmt=yuv420p:time_base=1/25"));
  AVFilterContext* yadif = filter("yadif", "mode=send_field:parity=tff");
  AVFilterContext* out = filter("buffersink", "");
  must(avfilter_link(in, 0, yadif, 0));
  must(avfilter_link(yadif, 0, out, 0));
  must(avfilter_graph_config(graph.get(), nullptr));

  inputs.emplace_back();  // ends the stream
  const AvFrame made(av_frame_alloc());
  Judge judge(originals);
  for (const AvFrame& input : inputs) {
    must(av_buffersrc_add_frame_flags(in, input.get(), AV_BUFFERSRC_FLAG_KEEP_REF));
    for (; av_buffersink_get_frame(out, made.get()) >= 0; av_frame_unref(made.get())) {
      judge.add({{{made->data[0], made->linesize[0]},
                  {made->data[1], made->linesize[1]},
                  {made->data[2], made->linesize[2]}}});
    }
  }
  return judge;
}

}  // namespace

void deinterlacing(const Clips& clips, bool judges_time) {
  std::printf("Deinterlacing: at least the PSNR of yadif and of bob%s\n\n",
              judges_time ? ", in no more time than yadif" : "; the times are not judged");
  std::puts(
      "| Clip | Size | Adaptive, dB | yadif | Bob | Live | Adaptive, ms a field | yadif | Ratio | "
      "Met |\n"
      "|---|---|---|---|---|---|---|---|---|---|");
  for (const std::string& clip : clips) {
    const Frames originals = decoded(clip, kMostPictures);
    const Frames frames = interlaced(originals);
    const Judge own = by_sink(frames, originals, false);
    const double live = by_sink(frames, originals, true).decibels();
    const Judge yadif = by_yadif(frames, originals);
    const double bob = by_bob(frames, originals).decibels();
    double own_ms = own.ms_a_picture();
    double yadif_ms = yadif.ms_a_picture();
    for (int run = 1; judges_time && run < kTimedRuns; ++run) {
      own_ms = std::min(own_ms, by_sink(frames, originals, false).ms_a_picture());
      yadif_ms = std::min(yadif_ms, by_yadif(frames, originals).ms_a_picture());
    }
    const double ratio = own_ms / yadif_ms;
    const Rect& size = frames[0]->crop();
    std::printf(
        "| %s | %dx%d | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f | %s |\n",
        std::filesystem::path(clip).filename().c_str(), size.width, size.height, own.decibels(),
        yadif.decibels(), bob, live, own_ms, yadif_ms, ratio,
        verdict(own.decibels() >= std::max(yadif.decibels(), bob) && (ratio <= 1 || !judges_time)));
  }
}

}  // namespace lvds::bench
