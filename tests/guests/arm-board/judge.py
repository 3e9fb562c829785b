# SPDX-License-Identifier: LGPL-2.1-or-later
"""Boots the emulated board, and judges the sink by the kernel's GPIO trace and a screenshot.

    judge.py WORK_DIR kernel|board CONSOLE

WORK_DIR has vmlinuz, initrd and the two trees. The limits here are those of test.panel.
"""
import re
import socket
import subprocess
import sys
import threading
from collections import defaultdict
from pathlib import Path

from panel_rules import VDD, LAMP, faults_of_ending, timelines_of

LAMP_DELAY = 200


def boot(work, board, console):
    """Returns the first GPIO number, what each case printed, and the trace."""
    monitor = work / f"{board}{console}.socket"
    qemu = subprocess.Popen(
        ["qemu-system-arm", "-M", "vexpress-a9", "-m", "512", "-display", "none", "-no-reboot",
         "-nic", "none", "-audiodev", "none,id=silence", "-global", "pl041.audiodev=silence",
         "-icount", "shift=0,sleep=off", "-serial", "stdio",
         "-monitor", f"unix:{monitor},server,nowait", "-kernel", work / "vmlinuz",
         "-initrd", work / "initrd", "-dtb", work / f"{board}.dtb", "-append",
         f"console=ttyAMA0 loglevel=1 panic=-1 cma=64M vt.global_cursor_default=0 "
         f"rdinit=/guest-init BOARD={board} CONSOLE={console}"],
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, errors="replace")
    watchdog = threading.Timer(1200, qemu.kill)
    watchdog.start()
    first, said, case = 0, defaultdict(str), "boot"
    for line in qemu.stdout:
        word, _, rest = line.strip().partition(" ")
        if word == "@first-line":
            first = int(rest)
        elif word in ("@case", "@trace", "@done"):
            case = rest or word
        elif word == "@screenshot":
            with socket.socket(socket.AF_UNIX) as link:
                link.connect(str(monitor))
                link.sendall(f"screendump {work}/{board}{console}.ppm\n".encode())
                heard = b""
                while heard.count(b"(qemu)") < 2:
                    heard += link.recv(4096)
            print(file=qemu.stdin, flush=True)
        else:
            said[case] += line
    qemu.wait()
    watchdog.cancel()
    (work / f"{board}{console}.log").write_text("".join(f"== {k}\n{v}" for k, v in said.items()))
    if case != "@done":
        sys.exit(f"The board stopped in {case}:\n{said[case]}")
    return first, said, said["@trace"]


def wrong_bars(path):
    """smpte100 has seven bars of full colours."""
    _, size, _, pixels = path.read_bytes().split(b"\n", 3)
    if size != b"1024 600":
        yield f"the screenshot is {size}"
        return
    bars = [(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1)]
    for index, bar in enumerate(bars):
        for row in (5, 300, 594):
            at = 3 * (1024 * row + 1024 * (2 * index + 1) // 14)
            if any(abs(got - 255 * wanted) > 4 for got, wanted in zip(pixels[at:at + 3], bar)):
                yield f"bar {index} is {tuple(pixels[at:at + 3])} in row {row}"


def faults(name, case, text, board, console, shot):
    def expect(what, kept):
        return [] if kept else [what]

    if name.startswith(("curved", "stepped", "falling")):
        # The table's nearest entries that keep the floor of 20% are 128 and 64 of 255.
        wanted = {"curved-50": 50, "curved-5": 20}.get(name, 50.2 if name.endswith("50") else 25.1)
        lit = [duty for duty in case.duties if 0 < duty < 100] if name.startswith("falling") else [duty for duty in case.duties if duty > 0]
        # A falling table's PWM is dark while it is high.
        wanted = 100 - wanted if name.startswith("falling") else wanted
        return expect(f"the duties are {lit}", lit and all(abs(duty - wanted) < 0.1 for duty in lit))
    modes = re.findall(r"refresh-hz=\(double\)([\d.]+).*clock-hz=\(int\)(\d+)", text)
    rates = [round(float(rate)) for rate, _ in modes]
    found = list(faults_of_ending(name, case, text, board == "board", console, LAMP_DELAY))
    found += expect("a guardian is left", "guardians: 0" in text)
    found += expect("the connector's clock moved", all(clock == "51200000" for _, clock in modes))
    if name == "lamp-out-of-reach":
        found = expect("no word of the cure", "write access to brightness" in text and "ERROR" not in text)
        found += expect("the selftest lacks a right", re.search(r"selftest: .*write access to brightness", text) and
                        re.search(r"selftest: .*real-time priority.*CAP_SYS_NICE", text))
        return found + (expect("the panel was switched", not case.edges and rates == [60]) if console else [])
    # The trace does not show where a line goes when it is let go.
    found += expect("the supply's line has moved", f"supply: {case.levels_at()[VDD]}" in text)
    if board == "kernel":
        found += expect("the brightness is not back", "brightness: 1" in text)
    if name == "picture":
        found += wrong_bars(shot)
        wanted = "(lvds-power) 1 (lvds-present) 1" if board == "board" else "(lvds-present) 1"
        found += expect("not the right threads are real-time", f"real-time: {wanted}\n" in text)
        files = set(re.search(r"guardian's files: (.*)", text)[1].split())
        own = {"/dev/dri/card0", "/dev/null", "socket", "anon_inode", "anon_inode:gpio-line", "/memfd:lvds-heartbeat", "(deleted)"}
        found += expect(f"the guardian has {files - own}", files <= own and "/dev/dri/card0" in files)
    if name == "new-rate":
        # A new mode would cost a power cycle where the kernel has the supply.
        found += expect(f"the rates are {rates}", rates == ([50, 60] if board == "board" else [50]))
        found += expect("VDD was cut in mid-stream", len(case.times(VDD, 1)) == (2 if board == "kernel" and console else 1))
    if name == "found-rate":
        found += expect("the grid was not found", "grid of 25 frames" in text)
        found += expect("the mode changed in mid-stream", rates == [60] and len(case.times(LAMP, 0)) <= 1 + console)
    if name in ("second-start", "start-after-kill"):
        found += expect("not two starts", len(rates) == 2 and len(case.times(LAMP, 1)) >= 2)
    if name == "no-guardian":
        found += expect("no warning", "has no guardian" in text)
    if name == "selftest":
        found += expect("the wrong clock is not caught", re.search(r"The clock is wrong: the mode of 50 Hz runs at (59\.9|60)", text) and "exit 1" in text)
        found += expect("the selftest sees a broken rule", "was broken" not in text)
        # The sink hands a running link to a console, so it sees no end of the data.
        keeps_link = board == "board" and console
        said = re.search(f"{'data to backlight on' if keeps_link else 'backlight off to data off'} +([\\d.]+)", text)
        found += expect("the power steps are not measured", said and 200 <= float(said[1]) < 300)
        found += expect("no word of the supply that stays on", not keeps_link or "stays on" in text)
    if name == "real-clock":
        found += expect("the real rate is not told", re.search(r"flips come at (59\.9|60).*outside the limits", text))
    return found


def main():
    work, board, console = Path(sys.argv[1]), sys.argv[2], int(sys.argv[3])
    first, said, trace = boot(work, board, console)
    cases = timelines_of(trace, first, [0, 0, 0])
    del cases[""]
    failures = 0
    for name, case in cases.items():
        found = faults(name, case, said[name], board, console, work / f"{board}{console}.ppm")
        failures += bool(found)
        print(f"{'FAILED' if found else 'ok'}: {board} switches, {'a' if console else 'no'} console, {name}: {case.story()}")
        if found:
            print(*found, said[name], sep="\n")
    print(f"Checks: {len(cases)}, Failures: {failures}, Errors: 0")
    sys.exit(failures > 0 or len(cases) < 25)


main()
