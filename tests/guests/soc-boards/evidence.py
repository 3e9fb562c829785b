# SPDX-License-Identifier: LGPL-2.1-or-later
"""What one case printed in the guest, as values."""
import re
from dataclasses import dataclass


@dataclass
class Plane:
    """From the kernel's own state. Rectangles are width, height, x and y."""
    format: str
    source: tuple[float, ...]
    place: tuple[float, ...]
    pitch: int
    offset: int
    modifier: int
    encoding: str
    framebuffer: int
    first_word: int


def plane_of(text: str) -> Plane:
    def field(name: str) -> str:
        return re.search(rf" {re.escape(name)}=(\S+)", text)[1]

    def rectangle(name: str) -> tuple[float, ...]:
        return tuple(map(float, re.split("[x+]", field(name))))

    return Plane(field("format")[:4], rectangle("src-pos"), rectangle("crtc-pos"), int(field("pitch[0]")),
                 int(field("offset[0]")), int(field("modifier"), 16), re.search(r"BT\.(\d+)", text)[1],
                 int(field("fb")), int(field("word")))


class Evidence:
    def __init__(self, text: str) -> None:
        self.text = text
        self.looks = [[plane_of(line) for line in re.findall(r"^@plane (.*)", part, re.M)] for part in text.split("@look")[1:]]
        self.words = [list(map(int, line.split())) for line in self.all("words")]

    def all(self, label: str) -> list[str]:
        return re.findall(rf"^@{label} (.*)", self.text, re.M)

    def stat(self, name: str, run: int = 0) -> int:
        return int(re.search(rf" {name}=\(\w+\)(\d+)", self.all("stats")[run])[1])

    def formats(self, look: int = -1) -> list[str]:
        return sorted(plane.format for plane in self.looks[look])

    def plane(self, format: str, look: int = -1) -> Plane:
        [found] = [plane for plane in self.looks[look] if plane.format == format]
        return found

    def check_undisturbed(self, may_fail: bool, may_switch: bool) -> None:
        """No error, and no mode set while playing, for which the panel's driver would move its lines."""
        assert bool(self.all("error")) == may_fail, self.all("error")
        assert not self.all("kernel"), self.all("kernel")
        for playing in re.findall(r"write: playing(.*?)write: stopping", self.text, re.S):
            assert may_fail or may_switch or "gpio_value" not in playing, "the panel was switched in mid-stream"
