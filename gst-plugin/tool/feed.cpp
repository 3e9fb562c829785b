// SPDX-License-Identifier: LGPL-2.1-or-later
#include "tool/feed.h"

namespace lvds::tool {

Feed::Feed(GstElement* sink)
    : pipeline_(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))),
      source_(GST_PAD(gst_object_ref_sink(gst_pad_new("src", GST_PAD_SRC)))) {
  gst_bin_add(GST_BIN(pipeline_.get()), sink);
  gst_pad_link(source_.get(), ObjectRef<GstPad>(gst_element_get_static_pad(sink, "sink")).get());
  gst_pad_set_active(source_.get(), TRUE);
  started_ = gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE;
  if (started_) gst_pad_push_event(source_.get(), gst_event_new_stream_start("lvds-panel"));
}

void Feed::set_format(const GstVideoInfo& info) {
  const MiniRef<GstCaps> caps(gst_video_info_to_caps(&info));
  if (started_) gst_pad_push_event(source_.get(), gst_event_new_caps(caps.get()));
}

std::vector<BufferRef> Feed::allocate(const GstVideoInfo& info, size_t count) {
  const MiniRef<GstCaps> caps(gst_video_info_to_caps(&info));
  const MiniRef<GstQuery> query(gst_query_new_allocation(caps.get(), TRUE));
  GstBufferPool* offered = nullptr;
  if (gst_pad_peer_query(source_.get(), query.get()) != FALSE &&
      gst_query_get_n_allocation_pools(query.get()) > 0)
    gst_query_parse_nth_allocation_pool(query.get(), 0, &offered, nullptr, nullptr, nullptr);
  const ObjectRef<GstBufferPool> pool(offered);
  const bool is_active = pool && gst_buffer_pool_set_active(pool.get(), TRUE) != FALSE;
  std::vector<BufferRef> frames;
  while (frames.size() < count) {
    GstBuffer* frame = nullptr;
    if (is_active) gst_buffer_pool_acquire_buffer(pool.get(), &frame, nullptr);
    frames.emplace_back(frame != nullptr ? frame
                                         : gst_buffer_new_allocate(nullptr, info.size, nullptr));
  }
  if (is_active) gst_buffer_pool_set_active(pool.get(), FALSE);
  return frames;
}

void Feed::start(std::function<BufferRef(uint64_t)> frame) {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_pad_push_event(source_.get(), gst_event_new_segment(&segment));
  thread_ = std::thread([this, frame = std::move(frame)] {
    for (uint64_t i = 0; BufferRef next = frame(i); ++i) {
      if (gst_pad_push(source_.get(), next.release()) != GST_FLOW_OK) return;
    }
    gst_pad_push_event(source_.get(), gst_event_new_eos());
  });
}

void Feed::halt() {
  gst_pipeline_set_auto_flush_bus(GST_PIPELINE(pipeline_.get()), FALSE);
  gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
  if (thread_.joinable()) thread_.join();
}

void Feed::stop(const Warned& warned) {
  halt();
  wait(0, warned);
}

StructureRef stats_in(GstElement* sink, const char* property) {
  GstStructure* stats = nullptr;
  g_object_get(sink, property, &stats, nullptr);
  return StructureRef(stats);
}

}  // namespace lvds::tool
