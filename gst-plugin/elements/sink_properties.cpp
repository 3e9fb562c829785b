// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/sink_properties.h"

#include "elements/property.h"
#include "elements/sink.h"

namespace lvds {
namespace {

constexpr int kAtStart = GST_PARAM_MUTABLE_READY;
constexpr int kLive = GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE;

template <typename... Arguments>
Property<SinkValues> entry(PropertyText text, Arguments... arguments) {
  return make_property<SinkValues>(text, arguments...);
}

const std::vector<Property<SinkValues>>& table() {
  static const std::vector properties{
      entry({"panel", "Panel",
             "A profile's name or path; auto takes the size and modes from a KMS, V4L2 or fbdev "
             "device"},
            kAtStart, LVDS_MEMBER(settings.panel)),
      entry({"device", "Device",
             "A DRM, V4L2 or framebuffer node, another character device, a FIFO, a capture file, "
             "virtual, or auto for the first built-in KMS connector"},
            kAtStart, LVDS_MEMBER(settings.device.path)),
      entry({"board", "Board",
             "The board file: which GPIO lines, PWM and backlight device are wired to what"},
            kAtStart, LVDS_MEMBER(settings.board)),
      entry(
          {"mapping", "Mapping",
           "The order of bits on the lanes; auto is what the panel takes with its select pin open"},
          kAtStart, LVDS_MEMBER(settings.mapping)),
      entry({"bit-depth", "Bit depth",
             "Bits a colour on the link: only 6, 8 or 10, or 0 for the panel's best"},
            kAtStart, LVDS_MEMBER(settings.bit_depth), 0, 10),
      entry({"payload", "Payload", "What the device is given"}, kAtStart,
            LVDS_MEMBER(settings.payload)),
      entry({"framing", "Framing", "Whether lane words include the blanking"}, kAtStart,
            LVDS_MEMBER(settings.framing)),
      entry({"encoder-mapping", "Encoder mapping",
             "What an RGB device's own encoder sends; where it differs from mapping, bits are "
             "permuted to cancel that; auto is the same as mapping"},
            kAtStart, LVDS_MEMBER(settings.encoder_mapping)),
      entry({"refresh-rate", "Refresh rate",
             "In Hz, one that the panel takes; 0/1 follows the video"},
            kAtStart, LVDS_MEMBER(settings.refresh_rate), 0, kMostRefreshHz),
      entry({"offload", "Offload",
             "Whether the display's planes scale, turn and blend the video, in place of the CPU"},
            kAtStart, LVDS_MEMBER(settings.offload)),
      entry({"pacing", "Pacing", "What decides the refresh of each frame"}, kAtStart,
            LVDS_MEMBER(pacing)),
      entry({"linger", "Linger",
             "Seconds for which the panel stays lit after a stop, for the next start to take over"},
            kLive, LVDS_MEMBER(linger_s), 0, 1e6),
      entry({"standby", "Standby",
             "Take the panel down and draw nothing, while the pipeline runs on"},
            kLive, LVDS_MEMBER(controls.standby)),
      entry({"signal-timeout", "Signal timeout",
             "Seconds with no frame in PLAYING after which signal-action is taken; 0 is never"},
            kLive, LVDS_MEMBER(signal_timeout_s), 0, 1e6),
      entry({"signal-action", "Signal action", "What the panel does while no frames come"}, kLive,
            LVDS_MEMBER(signal_action)),
      entry({"n-threads", "Threads", "Threads that draw; 0 is one a core, up to four"}, kAtStart,
            LVDS_MEMBER(settings.threads), 0, 64),
      entry({"trace", "Trace", "A file to write the control signals to, as VCD"}, kAtStart,
            LVDS_MEMBER(settings.trace)),
      entry({"snapshot", "Snapshot",
             "With device=virtual: a file for a PNG of what the panel last showed"},
            kAtStart, LVDS_MEMBER(settings.snapshot)),
      entry({"driver-name", "Driver name", "KMS: use only a card with this DRM driver"}, kAtStart,
            LVDS_MEMBER(settings.device.driver_name)),
      entry({"connector-id", "Connector id",
             "KMS: a connector's id, from lvds-panel probe; -1 is the first connected, built-in "
             "ones first"},
            kAtStart, LVDS_MEMBER(settings.device.connector_id), -1, G_MAXINT),
      entry({"plane-id", "Plane id", "KMS: a plane's id; -1 lets the sink choose"}, kAtStart,
            LVDS_MEMBER(settings.device.plane_id), -1, G_MAXINT),
      entry({"fd", "File descriptor",
             "KMS: an open DRM node that the application shares; -1 opens device"},
            kAtStart, LVDS_MEMBER(settings.device.fd), -1, G_MAXINT),

      entry({"overdrive", "Overdrive",
             "Who boosts steps between levels, so that slow cells make them in one refresh"},
            kLive, LVDS_MEMBER(controls.picture.overdrive)),
      entry({"dither", "Dither", "How bits that the panel lacks are shown"}, kLive,
            LVDS_MEMBER(controls.picture.dither)),
      entry({"grey-correction", "Grey correction", "Bend the profile's grey curve to gamma"}, kLive,
            LVDS_MEMBER(controls.picture.grey_correction)),
      entry({"colour-correction", "Colour correction",
             "Mix the profile's primaries to give the video's colours and a D65 white"},
            kLive, LVDS_MEMBER(controls.picture.colour_correction)),
      entry({"gamma", "Gamma", "The curve that grey-correction and colour-correction aim for"},
            kLive, LVDS_MEMBER(controls.picture.gamma), 1, 4),
      entry({"dimming", "Dimming",
             "Backlight duty in percent: 100 is full brightness, 0 is off, and the rest is held to "
             "the panel's minimum"},
            kLive, LVDS_MEMBER(controls.dimming), 0, 100),
      entry({"deep-dimming", "Deep dimming",
             "Allow duties under the panel's normal minimum, within its time rules"},
            kLive, LVDS_MEMBER(controls.deep_dimming)),
      entry({"analog-dimming", "Analogue dimming",
             "The inverter's analogue input (VBR-A), in percent of its range"},
            kLive, LVDS_MEMBER(controls.analog_dimming), 0, 100),
      entry({"opc", "OPC", "Who lowers the backlight for dark pictures"}, kLive,
            LVDS_MEMBER(controls.picture.opc)),
      entry({"opc-strength", "OPC strength",
             "The clipping that software OPC may cause: none at 0, 40 dB PSNR at 0.5, 28 dB at 1"},
            kLive, LVDS_MEMBER(controls.picture.opc_strength), 0, 1),
      entry({"aging", "Aging", "Run the panel's built-in test pattern"}, kLive,
            LVDS_MEMBER(controls.aging)),
      entry({"no-signal-pattern", "No-signal pattern",
             "Have the panel show its own pattern, not black, when it gets no video"},
            kLive, LVDS_MEMBER(controls.no_signal_pattern)),
      entry({"force-aspect-ratio", "Force aspect ratio", "Keep the video's shape, with black bars"},
            kLive, LVDS_MEMBER(controls.picture.force_aspect_ratio)),
      entry({"fit", "Fit", "How video of another shape is fitted to the panel or rectangle"}, kLive,
            LVDS_MEMBER(controls.picture.fit)),
      entry({"overscan", "Overscan", "Percent to crop from each edge of the video"}, kLive,
            LVDS_MEMBER(controls.picture.overscan_percent), 0, 45),
      entry({"active-format", "Active format", "Crop to the picture that AFD or bar data flag"},
            kLive, LVDS_MEMBER(controls.picture.active_format)),
      entry({"scale-method", "Scale method", "The filter that brings the video to its size"}, kLive,
            LVDS_MEMBER(controls.picture.scale_method)),
      entry({"deinterlace", "Deinterlace",
             "Show each field of interlaced video as a picture of its own"},
            kLive, LVDS_MEMBER(controls.picture.deinterlace)),
      entry({"deinterlace-method", "Deinterlace method", "How a field becomes a whole picture"},
            kLive, LVDS_MEMBER(controls.picture.deinterlace_method)),
      entry({"ignore-alpha", "Ignore alpha", "Show the video as opaque; false blends it on black"},
            kLive, LVDS_MEMBER(controls.picture.ignore_alpha)),
      entry({"mounting", "Mounting",
             "The turn that the panel's mounting needs, on top of the video's own; auto is KMS's "
             "panel orientation, else none; custom is the same as identity"},
            kLive, LVDS_MEMBER(controls.picture.mounting)),
      entry({"video-direction", "Video direction",
             "Turn or mirror the video; auto follows its orientation tag; custom is the same as "
             "identity"},
            kLive, LVDS_MEMBER(controls.picture.direction)),
      entry({"brightness", "Brightness", "Added to the luma"}, kLive,
            LVDS_MEMBER(controls.picture.balance.brightness), -1, 1),
      entry({"contrast", "Contrast", "Multiplies the luma"}, kLive,
            LVDS_MEMBER(controls.picture.balance.contrast), 0, 2),
      entry({"hue", "Hue", "Turns the chroma, by half a turn at 1"}, kLive,
            LVDS_MEMBER(controls.picture.balance.hue), -1, 1),
      entry({"saturation", "Saturation", "Multiplies the chroma"}, kLive,
            LVDS_MEMBER(controls.picture.balance.saturation), 0, 2),
      entry({"idle-timeout", "Idle timeout",
             "Seconds after which an unchanged picture gets idle-action, against image sticking; 0 "
             "is never"},
            kLive, LVDS_MEMBER(controls.picture.idle_timeout_s), 0, 1e6),
      entry(
          {"idle-action", "Idle action", "What happens to an unchanged picture after idle-timeout"},
          kLive, LVDS_MEMBER(controls.picture.idle_action)),
  };
  return properties;
}

// Property ids are the table's positions from 1, and then these.
guint stats_id() { return static_cast<guint>(table().size()) + 1; }
guint delay_id() { return stats_id() + 1; }
guint overlay_id() { return delay_id() + 1; }
guint overlay_file_id() { return overlay_id() + 1; }
guint rectangle_id() { return overlay_file_id() + 1; }

void set_property(GObject* object, guint id, const GValue* value, GParamSpec* spec) {
  if (id < stats_id()) {
    lvds_sink_of(object).change([&](SinkValues& values) { table()[id - 1].set(values, value); });
  } else if (id == delay_id()) {
    lvds_sink_of(object).render_delay().set_users(g_value_get_uint64(value));
  } else if (id == overlay_id()) {
    lvds_sink_of(object).set_overlay(
        static_cast<GstVideoOverlayComposition*>(g_value_get_boxed(value)));
  } else if (id == overlay_file_id()) {
    std::string path;
    read_value(value, path);
    lvds_sink_of(object).set_overlay_file(path);
  } else if (gst_video_overlay_set_property(object, static_cast<int>(rectangle_id()), id, value) ==
             FALSE) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  }
}

void get_property(GObject* object, guint id, GValue* value, GParamSpec* spec) {
  if (id < stats_id()) {
    SinkValues values = lvds_sink_of(object).values();
    table()[id - 1].get(values, value);
  } else if (id == stats_id()) {
    g_value_take_boxed(value, lvds_sink_of(object).stats().release());
  } else if (id == delay_id()) {
    g_value_set_uint64(value, lvds_sink_of(object).render_delay().users());
  } else if (id == overlay_id()) {
    g_value_set_boxed(value, lvds_sink_of(object).values().overlay.get());
  } else if (id == overlay_file_id()) {
    write_value(lvds_sink_of(object).values().overlay_file, value);
  } else {
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
  }
}

}  // namespace

void install_sink_properties(GObjectClass* object_class) {
  object_class->set_property = set_property;
  object_class->get_property = [](GObject* object, guint id, GValue* value, GParamSpec* spec) {
    guarded(GST_ELEMENT_CAST(object), [&] { get_property(object, id, value, spec); });
  };
  guint id = 0;
  for (const Property<SinkValues>& property : table())
    g_object_class_install_property(object_class, ++id, property.spec);
  g_object_class_install_property(
      object_class, stats_id(),
      g_param_spec_boxed(
          "panel-stats", "Panel statistics",
          "The mode, ODSEL, duty, frames shown, repeated and dropped, underruns and time a frame",
          GST_TYPE_STRUCTURE, static_cast<GParamFlags>(G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)));
  g_object_class_override_property(object_class, delay_id(), "render-delay");
  constexpr auto kChanges = static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
                                                     GST_PARAM_MUTABLE_PLAYING);
  g_object_class_install_property(
      object_class, overlay_id(),
      g_param_spec_boxed("overlay", "Overlay",
                         "A menu or logo over all else, in pixels of the panel as it is mounted",
                         GST_TYPE_VIDEO_OVERLAY_COMPOSITION, kChanges));
  g_object_class_install_property(
      object_class, overlay_file_id(),
      g_param_spec_string("overlay-file", "Overlay file",
                          "A PNG to show over the video, at the top left and unscaled", nullptr,
                          kChanges));
  gst_video_overlay_install_properties(object_class, static_cast<int>(rectangle_id()));
}

}  // namespace lvds
