element_sources = files(
  'decoder.cpp',
  'enums.cpp',
  'lvdsdec.cpp',
  'lvdssink.cpp',
  'messages.cpp',
  'plugin.cpp',
  'sink.cpp',
  'sink_interfaces.cpp',
  'sink_negotiation.cpp',
  'sink_properties.cpp',
)
