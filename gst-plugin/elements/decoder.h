// SPDX-License-Identifier: LGPL-2.1-or-later
// The state and behaviour of lvdsdec, behind its GObject shell.
#pragma once

#include <gst/video/video.h>

#include "elements/messages.h"
#include "simulator/receiver.h"

namespace lvds {

struct DecoderValues {
  std::string panel;
  std::string board;
  Mapping mapping = Mapping::Auto;
  int bit_depth = 0;
  Framing framing = Framing::Raster;
  Fraction refresh_rate;
  bool strict = true;
};

// One stream, from its start or from a flush.
class Decoder {
 public:
  Decoder(GstElement* element, GstPad* source, const DecoderValues& values);

  GstFlowReturn decode(GstBuffer* buffer);
  GstFlowReturn finish();

 private:
  void on_refresh(const ReceivedRefresh& refresh);
  void judge(const ReceivedRefresh& refresh);
  void announce(const Mode& mode);

  GstElement* element_;
  GstPad* source_;
  bool strict_;
  Profile profile_;
  Board board_;
  Link link_;
  Mode nominal_;
  Receiver receiver_;

  std::optional<Mode> announced_;
  std::vector<std::string> warned_;
  int64_t refreshes_ = 0;
  double time_ns_ = 0;
  GstFlowReturn flow_ = GST_FLOW_OK;
};

}  // namespace lvds
