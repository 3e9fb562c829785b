# SPDX-License-Identifier: LGPL-2.1-or-later
"""Holds the kernel's trace of a panel's lines to the power rules, and judges the cases of endings.sh."""
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

VDD, LAMP, LINK = range(3)
# In ms. The lamp's delay after the data differs between the boards' panels.
RISE, VDD_TO_DATA, MOST_WITHOUT_DATA, LAMP_TO_DATA_OFF, OFF_TIME = 10, 10, 50, 200, 1000


@dataclass
class Timeline:
    """The edges of one case, with the levels and the times of the last edges before it."""
    start: list[int]
    changed: list[float]
    edges: list[tuple[float, int, int]] = field(default_factory=list)
    marks: dict[str, float] = field(default_factory=dict)
    duties: list[float] = field(default_factory=list)

    def levels_at(self, time: float = float("inf")) -> list[int]:
        levels = list(self.start)
        for ms, line, level in self.edges:
            if ms <= time:
                levels[line] = level
        return levels

    def times(self, line: int, level: int, after: float = 0) -> list[float]:
        return [edge[0] for edge in self.edges if edge[1:] == (line, level) and edge[0] > after]

    def story(self) -> str:
        names = ("VDD", "lamp", "link")
        return " ".join(f"{'+' if level else '-'}{names[line]}@{ms - self.edges[0][0]:.0f}" for ms, line, level in self.edges)


def timelines_of(trace: str, first: int, start: list[int], link_follows_vdd: bool = False) -> dict[str, Timeline]:
    """By the name in each "case" mark; "" is what comes before. `first` is the supply's GPIO number."""
    levels, changed = list(start), [-1e9] * 3
    found = {"": (now := Timeline(list(levels), list(changed)))}
    for seconds, text in re.findall(r" (\d+\.\d+): (.*)", trace):
        ms = 1000 * float(seconds)
        if said := re.search(r"write: case (\S+)", text):
            now = found[said[1]] = Timeline(list(levels), list(changed))
        elif said := re.search(r"write: (\S+)", text):
            now.marks[said[1]] = ms
        elif said := re.match(r"pwm_apply: .*period=(\d+) duty_cycle=(\d+).*enabled=1", text):
            now.duties.append(100 * int(said[2]) / int(said[1]))
        elif said := re.match(r"gpio_value: (\d+) set (\d)", text):
            line, level = int(said[1]) - first, int(said[2])
            for moved in ([VDD, LINK] if level else [LINK, VDD]) if link_follows_vdd and line == VDD else [line]:
                if 0 <= moved < 3 and levels[moved] != level:
                    levels[moved], changed[moved] = level, ms
                    now.edges.append((ms, moved, level))
    return found


def broken_rules(case: Timeline, sink_switches: bool, data_to_lamp: int) -> Iterator[str]:
    """Each edge against the datasheet. A kernel's driver has VDD and the link rise together."""
    levels, changed = list(case.start), list(case.changed)
    for ms, line, level in case.edges:
        since = [ms - time for time in changed]
        rules = {
            (VDD, 1): [("the off time", since[VDD] >= OFF_TIME), ("no data before VDD", not levels[LINK])],
            (VDD, 0): [("the link stops before VDD", not levels[LINK]), ("the lamp is off before VDD", not levels[LAMP]),
                       ("VDD follows the link", min(since[LINK], since[VDD] - RISE) <= MOST_WITHOUT_DATA or not sink_switches)],
            (LINK, 1): [("the link needs VDD", levels[VDD]), ("the lamp is dark at a start", not levels[LAMP]),
                        ("VDD to data", since[VDD] >= RISE + VDD_TO_DATA or not sink_switches),
                        ("data in time", min(since[VDD] - RISE, since[LINK]) <= MOST_WITHOUT_DATA or not sink_switches)],
            (LINK, 0): [("the lamp is off before the link", not levels[LAMP] and since[LAMP] >= LAMP_TO_DATA_OFF)],
            (LAMP, 1): [("data before the lamp", levels[LINK] and since[LINK] >= data_to_lamp)],
        }
        for rule, kept in rules.get((line, level), []):
            if not kept:
                yield f"{rule}, at {ms:.1f} ms"
        levels[line], changed[line] = level, ms


def faults_of_ending(name: str, case: Timeline, text: str, sink_switches: bool, console: bool, data_to_lamp: int) -> Iterator[str]:
    """What every case must keep, and what those of endings.sh must show besides."""
    yield from broken_rules(case, sink_switches, data_to_lamp)
    signal, asleep = case.marks.get("signal"), case.marks.get("asleep")
    wanted = {
        "an error, or none": ("ERROR" in text) == (name in ("device-error", "upstream-error", "no-picture")),
        "a warning of the container, or none": ("--pid=host" in text) == name.startswith("container"),
    }
    if name.startswith("no-picture"):
        wanted["nothing is switched"] = not case.edges
    else:
        # With a console the link goes back to it, and it has the lamp only if the kernel does.
        wanted[f"it ends as {case.levels_at()}"] = case.levels_at() == [console, console and not sink_switches, console]
        wanted["the lamp lights"] = case.times(LAMP, 1) or name.endswith("going-up")
    if signal and case.levels_at(signal)[LAMP] and not name.startswith("no-picture"):
        # A lost master is seen at the next commit.
        off = case.times(LAMP, 0, signal)
        wanted["the lamp goes off at once"] = off and off[0] - signal < (300 if name == "device-error" else 50)
    if name == "ctrl-z":
        wanted["it plays on"] = not [edge for edge in case.edges if case.marks["undisturbed"] < edge[0] < signal]
    if name in ("suspend", "stop-while-asleep"):
        wanted["it is off when the hook returns"] = asleep and case.levels_at(asleep) == [0, 0, 0]
    if name == "suspend":
        wanted["it is lit again"] = case.levels_at(signal) == [1, 1, 1]
    yield from (what for what, kept in wanted.items() if not kept)
