# SPDX-License-Identifier: LGPL-2.1-or-later
"""Boots one board, runs its cases, and judges them by what its kernel says.

    judge.py WORK_DIR KERNEL_DIR BOOT
"""
import os
import re
import shlex
import shutil
import struct
import subprocess
import sys
import zlib
from pathlib import Path

from cases import Board, Case, cases_for
from evidence import Evidence

HERE = Path(__file__).resolve().parent
DISPLAY_NODES = {"a64": ["display-engine", "lcd-controller"], "am62": ["dss", "dss/oldi-transmitters/oldi@0"],
                 "imx6": ["ldb", "ldb/lvds-channel@0"], "imx8mp": ["display-controller", "syscon/bridge@5c"],
                 "pi4": ["dpi", "encoder"], "rk3399": ["display-subsystem", "vop", "lvds"], "rk3568": ["display-subsystem", "vop"]}


def make_files(work: Path, kernel: Path, board: Board, cases: list[Case]) -> None:
    shutil.copytree(kernel / board.soc, work / "more/modules")
    lines = list(dict.fromkeys(case.script for case in cases if case.script))
    for case in (case for case in cases if not case.script):
        lines.append(f"begin {shlex.quote(case.name)}")
        # The pipeline is in double quotes, so that the guest's shell can fill in a plane's id.
        lines += [f'play "{run[0]}" {shlex.join(run[1:])}; sleep 0.1' for run in case.runs]
        lines.append("finish")
    # A logo of 64x32 pixels in half-clear white.
    chunks = [b"IHDR" + struct.pack(">2I5B", 64, 32, 8, 6, 0, 0, 0), b"IDAT" + zlib.compress((b"\0" + b"\xff\xff\xff\xc0" * 64) * 32), b"IEND"]
    (work / "more/logo.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks))
    (work / "more/job").write_text("\n".join(lines) + "\n")
    subprocess.run("(cat ../../initrd; find . | cpio --quiet -o -H newc) >../initrd", shell=True, check=True, cwd=work / "more")
    source = subprocess.check_output(["cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp", f"-DPANEL={board.width}",
                                      f'-DMAPPING="{"jeida-18" if board.shallow else "vesa-24"}"', HERE / f"trees/{board.soc}.dts"])
    subprocess.run(["dtc", "-q", *(["-@"] if board.overlay else []), "-o", work / "dtb"], input=source, check=True)
    if board.overlay:
        exchange_panel(work, board)


def exchange_panel(work: Path, board: Board) -> None:
    """Makes the tree one of a board with no panel, whose display is disabled, and applies the exported overlay."""
    def run(*words: object) -> str:
        return subprocess.check_output([str(word) for word in words], text=True, cwd=work).strip()

    run("fdtput", "-r", "dtb", "/panel", run("fdtget", "dtb", "/__symbols__", "to_panel"))
    if board.soc in ("a64", "pi4"):  # many boards' trees have no labels
        run("fdtput", "-r", "dtb", "/__symbols__")
    for node in DISPLAY_NODES[board.soc]:
        run("fdtput", "-ts", "dtb", f"/{node}", "status", "disabled")
    profile = (HERE.parents[2] / "profiles/samsung-lta230an03.panel").read_text()
    # Longer than the defaults, so that the trace shows where the sink has them from.
    profile = profile.replace("data-to-backlight-ms = 1000", "data-to-backlight-ms = 1100").replace("data-off-ms = 100", "data-off-ms = 250")
    if board.dual:
        profile = profile.replace("ports = 1", "ports = 2").replace("72 / 78 / 85", "36 / 39 / 42.5").replace("1460 / 1624 / 2000", "750 / 812 / 1000")
    (work / "samsung-lta230an03.panel").write_text(profile)
    tool = HERE.parents[2] / "build/gst-plugin/tool/lvds-panel"
    subprocess.run([tool, "export", "./samsung-lta230an03.panel", "--format", "overlay", "--base", "dtb", "-o", "panel.dtbo"],
                   check=True, cwd=work, stderr=(work / "notes").open("w"))
    run("fdtoverlay", "-i", "dtb", "-o", "dtb", "panel.dtbo")


def boot(work: Path, kernel: Path, board: Board) -> str:
    """A nanosecond of the guest is one instruction, so the host's load does not change the results."""
    debug = f" GST_DEBUG={os.environ['GST_DEBUG']}" if "GST_DEBUG" in os.environ else ""
    subprocess.run(["timeout", "1200", "qemu-system-aarch64", "-M", "virt,gic-version=2", "-cpu", "cortex-a53", "-m", "1024",
                    "-display", "none", "-no-reboot", "-nic", "none", "-serial", f"file:{work}/log",
                    "-icount", "shift=0,sleep=off", "-kernel", kernel / "vmlinuz", "-dtb", work / "dtb",
                    "-initrd", work / "initrd", "-append",
                    "console=ttyAMA0 loglevel=1 panic=-1 cma=256M init_on_alloc=0 cryptomgr.notests mitigations=off "
                    f"rdinit=/guest-init CONSOLE={int(board.console)}{debug}"], stdin=subprocess.DEVNULL)
    (work / "initrd").unlink()
    return (work / "log").read_text(errors="replace")


def main() -> None:
    work, kernel, name = Path(sys.argv[1]) / sys.argv[3], Path(sys.argv[2]), sys.argv[3]
    soc, *variants = name.split(",")
    board = Board(soc, shallow="18" in variants, console="bare" not in variants, width=1366 if "1366" in variants else 1280,
                  overlay="overlay" in variants, dual="dual" in variants,
                  endings="endings" in variants, newest="bookworm" not in Path("/etc/os-release").read_text())
    work = work.with_name(name.replace(",", "-"))  # QEMU's options part at commas
    cases = [case for case in cases_for(board) if re.search(os.environ.get("CASES", ""), case.name)]
    make_files(work, kernel, board, cases)
    log = boot(work, kernel, board)
    said = dict(part.split("\n", 1) for part in log.split("@case ")[1:])
    report, failures = [], 0
    for case in cases:
        try:
            seen = Evidence(said[case.name])
            if not case.script:
                seen.check_undisturbed(case.fails, case.switches)
            report.append(f"ok: {name}, {case.name}{case.judge(seen) or ''}")
        except Exception as wrong:
            failures += 1
            report.append(f"FAILED: {name}, {case.name}: {wrong!r}\n{said.get(case.name, log[-2000:])}")
    print(*report, f"Checks: {len(cases)}, Failures: {failures}, Errors: 0", sep="\n")
    sys.exit(failures > 0 or "@done" not in log)


main()
