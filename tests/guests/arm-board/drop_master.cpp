// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes the DRM master away from the card on its standard input, as a switch of consoles does.
#include <sys/ioctl.h>
#include <unistd.h>

int main() {
  constexpr unsigned long kDropMaster = _IO('d', 0x1f);
  return ioctl(STDIN_FILENO, kDropMaster, 0) == 0 ? 0 : 1;
}
