tool_sources += files(
  'control_socket.cpp',
  'playlist.cpp',
  'sign.cpp',
  'sign_requests.cpp',
)
