// SPDX-License-Identifier: LGPL-2.1-or-later
#include "elements/enums.h"

#include <array>

namespace lvds {

// Each table is in the order of its C++ enumeration.

GType enum_type(Pacing /*tag*/) {
  static constexpr std::array<GEnumValue, 4> kValues{{
      {0, "By arrival for a live source with sync=false on a real device", "auto"},
      {1, "By timestamps", "timestamps"},
      {2, "The newest frame at the next refresh", "arrival"},
  }};
  static const GType type = g_enum_register_static("GstLvdsPacing", kValues.data());
  return type;
}

GType enum_type(SignalAction /*tag*/) {
  static constexpr std::array<GEnumValue, 3> kValues{{
      {0, "Show black under the overlay", "black"},
      {1, "Take the panel down", "standby"},
  }};
  static const GType type = g_enum_register_static("GstLvdsSignalAction", kValues.data());
  return type;
}

GType enum_type(Offload /*tag*/) {
  static constexpr std::array<GEnumValue, 5> kValues{{
      {0, "The planes, unless a property that was changed needs the CPU", "auto"},
      {1, "Always the CPU", "off"},
      {2, "The planes, or an error that says why not", "require"},
      {3, "The planes only where they give the drawn picture", "exact"},
  }};
  static const GType type = g_enum_register_static("GstLvdsOffload", kValues.data());
  return type;
}

GType enum_type(Mapping /*tag*/) {
  static constexpr std::array<GEnumValue, 4> kValues{{
      {0, "The default", "auto"},
      {1, "VESA", "vesa"},
      {2, "JEIDA", "jeida"},
  }};
  static const GType type = g_enum_register_static("GstLvdsMapping", kValues.data());
  return type;
}

GType enum_type(Framing /*tag*/) {
  static constexpr std::array<GEnumValue, 4> kValues{{
      {0, "With blanking and sync", "raster"},
      {1, "Active pixels only", "active"},
      {2, "A header and the active pixels of each new picture", "framed"},
  }};
  static const GType type = g_enum_register_static("GstLvdsFraming", kValues.data());
  return type;
}

GType enum_type(Payload /*tag*/) {
  static constexpr std::array<GEnumValue, 4> kValues{{
      {0, "Lane words for streams and V4L2, RGB for KMS and fbdev", "auto"},
      {1, "Lane words", "lanes"},
      {2, "RGB pixels", "rgb"},
  }};
  static const GType type = g_enum_register_static("GstLvdsPayload", kValues.data());
  return type;
}

GType enum_type(Overdrive /*tag*/) {
  static constexpr std::array<GEnumValue, 4> kValues{{
      {0, "The panel's own, else software with measured tables", "auto"},
      {1, "No software overdrive", "off"},
      {2, "Software, with modelled tables if none are measured", "software"},
  }};
  static const GType type = g_enum_register_static("GstLvdsOverdrive", kValues.data());
  return type;
}

GType enum_type(Dither /*tag*/) {
  static constexpr std::array<GEnumValue, 5> kValues{{
      {0, "Only where bits would be lost", "auto"},
      {1, "No dither", "none"},
      {2, "A fixed pattern", "spatial"},
      {3, "A pattern that moves at every refresh", "frc"},
  }};
  static const GType type = g_enum_register_static("GstLvdsDither", kValues.data());
  return type;
}

GType enum_type(Opc /*tag*/) {
  static constexpr std::array<GEnumValue, 5> kValues{{
      {0, "The backlight ignores the picture", "off"},
      {1, "The panel's own if it is wired, else software", "auto"},
      {2, "The panel's own", "panel"},
      {3, "Software", "software"},
  }};
  static const GType type = g_enum_register_static("GstLvdsOpc", kValues.data());
  return type;
}

GType enum_type(DeinterlaceMethod /*tag*/) {
  static constexpr std::array<GEnumValue, 3> kValues{{
      {0, "Weave still areas and film, and interpolate what moves", "adaptive"},
      {1, "Interpolate each field by itself", "bob"},
  }};
  static const GType type = g_enum_register_static("GstLvdsDeinterlaceMethod", kValues.data());
  return type;
}

GType enum_type(Fit /*tag*/) {
  static constexpr std::array<GEnumValue, 3> kValues{{
      {0, "Show all of the video, with black bars", "contain"},
      {1, "Fill the panel or rectangle, and crop what is over", "cover"},
  }};
  static const GType type = g_enum_register_static("GstLvdsFit", kValues.data());
  return type;
}

GType enum_type(ScaleMethod /*tag*/) {
  static constexpr std::array<GEnumValue, 4> kValues{{
      {0, "Fast and soft, or a plane's own scaler", "bilinear"},
      {1, "Sharper, on the CPU", "bicubic"},
      {2, "Repeat or leave out pixels, on the CPU", "nearest"},
  }};
  static const GType type = g_enum_register_static("GstLvdsScaleMethod", kValues.data());
  return type;
}

GType enum_type(IdleAction /*tag*/) {
  static constexpr std::array<GEnumValue, 3> kValues{{
      {0, "Darken the pixels", "dim"},
      {1, "Show black", "blank"},
  }};
  static const GType type = g_enum_register_static("GstLvdsIdleAction", kValues.data());
  return type;
}

}  // namespace lvds
