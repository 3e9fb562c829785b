// SPDX-License-Identifier: LGPL-2.1-or-later
// lvdsdec: the GObject shell around lvds::Decoder.
#include "elements/decoder.h"
#include "elements/elements.h"
#include "elements/property.h"

namespace {

struct State {
  std::mutex mutex;  // guards `values`
  lvds::DecoderValues values;
  std::unique_ptr<lvds::Decoder> decoder;  // the streaming thread's
};

}  // namespace

struct GstLvdsDec {
  GstElement parent;
  GstPad* source;
  State* state;
};

struct GstLvdsDecClass {
  GstElementClass parent_class;
};

G_DEFINE_TYPE(GstLvdsDec, gst_lvds_dec, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(lvdsdec, "lvdsdec", GST_RANK_NONE, gst_lvds_dec_get_type())

namespace {

using lvds::DecoderValues;
using lvds::guarded;

GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
GstStaticPadTemplate source_template =
    GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS,
                            GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("{ BGRx, BGR10A2_LE }")));

State& state_of(gpointer object) { return *static_cast<GstLvdsDec*>(object)->state; }

template <typename... Arguments>
lvds::Property<DecoderValues> entry(lvds::PropertyText text, Arguments... arguments) {
  return lvds::make_property<DecoderValues>(text, GST_PARAM_MUTABLE_READY, arguments...);
}

const std::vector<lvds::Property<DecoderValues>>& table() {
  static const std::vector properties{
      entry({"panel", "Panel", "A profile's name or path"}, LVDS_MEMBER(panel)),
      entry({"board", "Board",
             "A board file, whose clock and order of ports and lanes the words follow"},
            LVDS_MEMBER(board)),
      entry(
          {"mapping", "Mapping",
           "The order of bits on the lanes; auto is what the panel takes with its select pin open"},
          LVDS_MEMBER(mapping)),
      entry({"bit-depth", "Bit depth",
             "Bits a colour on the link: only 6, 8 or 10, or 0 for the panel's best"},
            LVDS_MEMBER(bit_depth), 0, 10),
      entry({"framing", "Framing", "Whether the words include the blanking, or come in records"},
            LVDS_MEMBER(framing)),
      entry({"refresh-rate", "Refresh rate",
             "With framing=active: the rate to stamp frames at; 0/1 is the panel's default"},
            LVDS_MEMBER(refresh_rate), 0, lvds::kMostRefreshHz),
      entry({"strict", "Strict",
             "Fail on a broken datasheet rule; if false, warn and show what arrived"},
            LVDS_MEMBER(strict)),
  };
  return properties;
}

gboolean restart(GstElement* element) {
  return guarded(element, FALSE, [&] {
    State& state = state_of(element);
    const std::lock_guard lock(state.mutex);
    state.decoder = std::make_unique<lvds::Decoder>(
        element, reinterpret_cast<GstLvdsDec*>(element)->source, state.values);
    return TRUE;
  });
}

GstFlowReturn chain(GstPad* /*pad*/, GstObject* parent, GstBuffer* buffer) {
  const lvds::BufferRef owned(buffer);
  return guarded(GST_ELEMENT_CAST(parent), GST_FLOW_ERROR,
                 [&] { return state_of(parent).decoder->decode(buffer); });
}

gboolean sink_event(GstPad* pad, GstObject* parent, GstEvent* event) {
  GstElement* element = GST_ELEMENT_CAST(parent);
  const GstEventType type = GST_EVENT_TYPE(event);
  // The decoder sends caps and a segment of its own, with the first picture.
  if (type == GST_EVENT_CAPS || type == GST_EVENT_SEGMENT) {
    gst_event_unref(event);
    return TRUE;
  }
  if (type == GST_EVENT_FLUSH_STOP) restart(element);
  if (type == GST_EVENT_EOS) {
    const GstFlowReturn flow =
        guarded(element, GST_FLOW_ERROR, [&] { return state_of(parent).decoder->finish(); });
    if (flow == GST_FLOW_NOT_NEGOTIATED) {
      lvds::post_error(
          element,
          lvds::Error(
              lvds::Error::Kind::Format,
              "The next element does not take the panel's RGB. Put a videoconvert between them."));
    }
  }
  return gst_pad_event_default(pad, parent, event);
}

GstStateChangeReturn change_state(GstElement* element, GstStateChange transition) {
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && restart(element) == FALSE)
    return GST_STATE_CHANGE_FAILURE;
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS(gst_lvds_dec_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) state_of(element).decoder.reset();
  return result;
}

}  // namespace

static void gst_lvds_dec_init(GstLvdsDec* self) {
  self->state = new State;
  GstPad* sink = gst_pad_new_from_static_template(&sink_template, "sink");
  gst_pad_set_chain_function(sink, chain);
  gst_pad_set_event_function(sink, sink_event);
  gst_element_add_pad(&self->parent, sink);
  self->source = gst_pad_new_from_static_template(&source_template, "src");
  gst_pad_use_fixed_caps(self->source);
  gst_element_add_pad(&self->parent, self->source);
}

static void gst_lvds_dec_class_init(GstLvdsDecClass* klass) {
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->finalize = [](GObject* self) {
    delete &state_of(self);
    G_OBJECT_CLASS(gst_lvds_dec_parent_class)->finalize(self);
  };
  object->set_property = [](GObject* self, guint id, const GValue* value, GParamSpec*) {
    const std::lock_guard lock(state_of(self).mutex);
    table()[id - 1].set(state_of(self).values, value);
  };
  object->get_property = [](GObject* self, guint id, GValue* value, GParamSpec*) {
    const std::lock_guard lock(state_of(self).mutex);
    table()[id - 1].get(state_of(self).values, value);
  };
  guint id = 0;
  for (const auto& property : table()) g_object_class_install_property(object, ++id, property.spec);

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  element->change_state = change_state;
  gst_element_class_set_static_metadata(
      element, "LCD panel decoder", "Codec/Decoder/Video",
      "Turns lane words into the video that a panel would show, and checks them",
      "The gst-lvds authors");
  gst_element_class_add_static_pad_template(element, &sink_template);
  gst_element_class_add_static_pad_template(element, &source_template);
}
