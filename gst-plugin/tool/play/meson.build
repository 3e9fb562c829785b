# SPDX-License-Identifier: LGPL-2.1-or-later
tool_sources += files(
  'control_socket.cpp',
  'playlist.cpp',
  'sign.cpp',
  'sign_requests.cpp',
)
