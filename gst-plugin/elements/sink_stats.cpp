// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/sink_stats.h"

namespace lvds {

void add_host_delays(const Scanout& scanout, GstStructure* fields) {
  const HostDelays* delays = scanout.host_delays();
  if (delays == nullptr) return;
  for (const auto& [field, micros] :
       {std::pair{"kernel-backlight-to-data-off-ms", delays->backlight_to_data_off.load()},
        {"kernel-off-time-ms", delays->off_time.load()},
        {"kernel-data-to-backlight-ms", delays->data_to_backlight.load()}}) {
    if (micros >= 0)
      gst_structure_set(fields, field, G_TYPE_DOUBLE, static_cast<double>(micros) / 1000, nullptr);
  }
}

StructureRef stats_of(Scanout& scanout, const std::optional<Mode>& chosen) {
  const Stats stats = scanout.stats();
  const OpenPanel& panel = scanout.panel();
  const std::optional<Mode> mode = stats.mode ? stats.mode : chosen;
  StructureRef fields = mode ? describe_mode("panel-stats", panel, *mode)
                             : StructureRef(gst_structure_new_empty("panel-stats"));
  const auto set = [&](const char* field, GType type, auto value) {
    gst_structure_set(fields.get(), field, type, value, nullptr);
  };
  const double duty = scanout.level(Signal::Duty);
  set("duty", G_TYPE_DOUBLE, duty);
  set("backlight-power-percent", G_TYPE_DOUBLE, duty);
  if (const auto watts = panel.profile.backlight.watts)
    set("backlight-watts", G_TYPE_DOUBLE, *watts * duty / 100);
  for (const auto& [field, count] :
       {std::pair{"refreshes", stats.refreshes},
        {"frames-shown", stats.shown},
        {"frames-repeated", stats.repeated},
        {"frames-dropped", stats.dropped},
        {"frames-zero-copy", stats.zero_copy},
        {"underruns", stats.underruns},
        {"draws", stats.draws},
        {"frame-time", stats.draw_time.count() / std::max<int64_t>(stats.draws, 1)}}) {
    set(field, G_TYPE_UINT64, static_cast<guint64>(count));
  }
  if (stats.measured_period_ns)
    set("measured-refresh-hz", G_TYPE_DOUBLE, 1e9 / *stats.measured_period_ns);
  set("dmabuf-bytes-read", G_TYPE_UINT64, static_cast<guint64>(stats.bytes_read));
  set("route", G_TYPE_STRING, stats.on_plane ? "plane" : "drawn");
  set("route-reason", G_TYPE_STRING,
      stats.route_reason ? stats.route_reason->c_str() : "No picture has been shown yet.");
  set("pts", G_TYPE_UINT64, stats.pts);
  set("shown-at", G_TYPE_UINT64, stats.shown_at);
  add_host_delays(scanout, fields.get());
  return fields;
}

}  // namespace lvds
