// SPDX-License-Identifier: LGPL-2.1-or-later
// A GObject property that is one member of a plain struct, with that member's default.
#pragma once

#include <gst/gst.h>

#include <functional>

#include "elements/enums.h"

namespace lvds {

template <typename Values>
struct Property {
  GParamSpec* spec;
  std::function<void(Values&, const GValue*)> set;
  std::function<void(Values&, GValue*)> get;
};

// Well over the 500 Hz that a profile may state, since panel=auto takes a device's modes as they
// are.
inline constexpr int kMostRefreshHz = 1000;

struct PropertyText {
  const char* name;
  const char* nick;
  const char* blurb;
};

template <typename T>
void read_value(const GValue* value, T& member) {
  if constexpr (std::is_same_v<T, std::string>) {
    const char* text = g_value_get_string(value);
    member = text != nullptr ? text : "";
  } else if constexpr (std::is_same_v<T, bool>) {
    member = g_value_get_boolean(value) != FALSE;
  } else if constexpr (std::is_same_v<T, int>) {
    member = g_value_get_int(value);
  } else if constexpr (std::is_same_v<T, double>) {
    member = g_value_get_double(value);
  } else if constexpr (std::is_same_v<T, Fraction>) {
    member = {gst_value_get_fraction_numerator(value), gst_value_get_fraction_denominator(value)};
  } else {
    member = static_cast<T>(g_value_get_enum(value));
  }
}

template <typename T>
void write_value(const T& member, GValue* value) {
  if constexpr (std::is_same_v<T, std::string>) {
    g_value_set_string(value, member.empty() ? nullptr : member.c_str());
  } else if constexpr (std::is_same_v<T, bool>) {
    g_value_set_boolean(value, member ? TRUE : FALSE);
  } else if constexpr (std::is_same_v<T, int>) {
    g_value_set_int(value, member);
  } else if constexpr (std::is_same_v<T, double>) {
    g_value_set_double(value, member);
  } else if constexpr (std::is_same_v<T, Fraction>) {
    gst_value_set_fraction(value, member.numerator, member.denominator);
  } else {
    g_value_set_enum(value, static_cast<int>(member));
  }
}

template <typename T>
GParamSpec* make_spec(const PropertyText& text, const T& initial, double min, double max,
                      int extra_flags) {
  const auto& [name, nick, blurb] = text;
  const auto flags =
      static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | extra_flags);
  if constexpr (std::is_same_v<T, std::string>) {
    return g_param_spec_string(name, nick, blurb, initial.empty() ? nullptr : initial.c_str(),
                               flags);
  } else if constexpr (std::is_same_v<T, bool>) {
    return g_param_spec_boolean(name, nick, blurb, initial ? TRUE : FALSE, flags);
  } else if constexpr (std::is_same_v<T, int>) {
    return g_param_spec_int(name, nick, blurb, static_cast<int>(min), static_cast<int>(max),
                            initial, flags);
  } else if constexpr (std::is_same_v<T, double>) {
    return g_param_spec_double(name, nick, blurb, min, max, initial, flags);
  } else if constexpr (std::is_same_v<T, Fraction>) {
    return gst_param_spec_fraction(name, nick, blurb, static_cast<int>(min), 1,
                                   static_cast<int>(max), 1, initial.numerator, initial.denominator,
                                   flags);
  } else {
    return g_param_spec_enum(name, nick, blurb, enum_type(initial), static_cast<int>(initial),
                             flags);
  }
}

// `member` gives a reference to the property's member of Values. Numbers need their bounds.
template <typename Values, typename Member>
Property<Values> make_property(const PropertyText& text, int flags, Member member, double min = 0,
                               double max = 0) {
  Values defaults;
  return {make_spec(text, member(defaults), min, max, flags),
          [member](Values& values, const GValue* value) { read_value(value, member(values)); },
          [member](Values& values, GValue* value) { write_value(member(values), value); }};
}

#define LVDS_MEMBER(path) \
  [](auto& values) -> auto& { return values.path; }

}  // namespace lvds
