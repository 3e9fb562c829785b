# SPDX-License-Identifier: LGPL-2.1-or-later
"""Checks that all that a release promised still holds.

    check.py BUILD_DIR            each line of the *.facts files must be true of this build
    check.py BUILD_DIR --record   prints a build's new facts; run it on a release to make its file

A build may add facts, and never lose one. files/ has profiles and board files as users stored them;
its folders, and the later *.facts files, have what a later release added.
"""
import ctypes
import hashlib
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD = Path(sys.argv[1]).resolve()
TOOL = BUILD / "gst-plugin/tool/lvds-panel"
PANELS = sorted(path.stem for path in (HERE / "files").glob("*.panel"))
LATER_PANELS = sorted(f"{path.parent.name}/{path.stem}" for path in (HERE / "files").glob("*/*.panel"))
BOARDS = {"fpga-xdma": "lg-lc320wud", "wiring": "lg-lc320wud", "soc-lvds": "samsung-lta230an03",
          "raspberry-pi-dpi": "cmo-v315b3-ln3"}
BOARDS |= {f"b6bada8/{board}": panel for board, panel in BOARDS.items() if board != "wiring"}
os.environ.update(GST_PLUGIN_PATH=str(BUILD / "gst-plugin"), LC_ALL="C.UTF-8", LVDS_PROFILE_PATH="",
                  GST_REGISTRY=str(BUILD / "tests/registry.bin"))


def output(*command):
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout


def launch(pipeline):
    return output("gst-launch-1.0", "-m", *pipeline.split())


def properties_of(element):
    text = output("gst-inspect-1.0", element).split("Element Properties:")[1]
    return dict(re.findall(r"^  ([\w-]+) *:.*\n((?:   .*\n)*)", text, re.M))


def properties():
    inherited = properties_of("fakesink")
    for element in ("lvdssink", "lvdsdec"):
        for name, text in properties_of(element).items():
            if name in inherited:
                continue
            for flag in re.findall(r"readable|writable|controllable|PLAYING", text):
                yield f"{element} {name} is {flag}"
            for kind in re.findall(r"^ +((?:String|Boolean|Integer|Double|Fraction|Enum).*)", text, re.M):
                yield f"{element} {name}: {' '.join(kind.split())}"
            for number, nick in re.findall(r"\((\d+)\): (\S+)", text):
                yield f"{element} {name} {number} is {nick}"


def fields():
    text = launch("videotestsrc num-buffers=1 ! lvdssink panel=cmo-v315b3-ln3 device=/dev/null sync=false")
    for field in re.findall(r"[\w-]+=\(\w+\)[^,;]+", re.search(r"lvds-mode, .*", text)[0]):
        yield f"lvds-mode {field}"
    # gst-launch-1.0 cannot read a property.
    gst, pointer = ctypes.CDLL("libgstreamer-1.0.so.0"), ctypes.c_void_p
    gst.gst_init(None, None)
    gst.gst_parse_launch.restype = gst.gst_bin_get_by_name.restype = pointer
    gst.gst_structure_to_string.restype = ctypes.c_char_p
    pipeline = pointer(gst.gst_parse_launch(b"videotestsrc ! lvdssink name=sink panel=lg-lc320wud device=/dev/null", None))
    gst.gst_element_set_state(pipeline, 3)  # PAUSED
    gst.gst_element_get_state(pipeline, None, None, ctypes.c_uint64(2**64 - 1))
    stats = pointer()
    gst.g_object_get(pointer(gst.gst_bin_get_by_name(pipeline, b"sink")), b"panel-stats", ctypes.byref(stats), None)
    gst.gst_element_set_state(pipeline, 1)  # NULL
    for field in re.findall(r"[\w-]+=\(\w+\)", gst.gst_structure_to_string(stats).decode()):
        yield f"panel-stats {field}"


def options():
    for command in "list show modes probe import export check pattern off overdrive play".split():
        for option in sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", output(TOOL, command, "--help")))):
            yield f"lvds-panel {command} {option}"


def digest(data):
    return hashlib.sha256(data).hexdigest()[:24]


def stored_files():
    for name in re.findall(r'"name" *: *"([^"]+)"', output(TOOL, "list", "--json")):
        yield f"lvds-panel list has {name}"
    for panel in PANELS + LATER_PANELS:
        shown = json.loads(output(TOOL, "show", HERE / f"files/{panel}.panel", "--json"))
        for key, value in shown.items():
            if key in ("width", "height", "ports", "bits", "mappings", "clock-hz", "h-total", "line-hz", "duty-percent", "bands", "default-mode"):
                yield f"{panel}.panel {key} {digest(json.dumps(value, sort_keys=True).encode())}"
            else:
                yield f"lvds-panel show has {key}"
        for row in json.loads(output(TOOL, "modes", HERE / f"files/{panel}.panel", "--json")):
            mode = row["mode"]
            yield f"{panel}.panel at {row['fps'] or 0:.3f} fps: {mode['clock-hz']} Hz, {mode['h-total']} x {mode['v-total']}"


def captures(work):
    def capture(panel, name, width, height, settings):
        size = width * height * 4 if name == "bgrx" else width * height * 3 // 2
        (work / "frame").write_bytes(random.Random(1).randbytes(size))
        launch(f"filesrc location={work}/frame ! rawvideoparse format={name} width={width} height={height} "
               f"framerate=60/1 ! lvdssink sync=false device={work}/lanes panel={panel} {settings}")
        return digest((work / "lanes").read_bytes())

    for panel in PANELS:
        stored = HERE / f"files/{panel}.panel"
        width, height = (int(re.search(rf"^{key} = (\d+)", stored.read_text(), re.M)[1]) for key in ("width", "height"))
        for framing in ("raster", "active", "framed")[:1 if "type = rsds" in stored.read_text() else 3]:
            yield f"{panel} bgrx {framing} {capture(panel, 'bgrx', width, height, f'framing={framing}')}"
            launch(f"filesrc location={work}/lanes blocksize=1048576 ! lvdsdec panel={panel} framing={framing} ! filesink location={work}/video")
            yield f"{panel} bgrx {framing} decoded {digest((work / 'video').read_bytes())}"
        # Rows of 1360 or 1920 have no padding.
        yield f"{panel} nv12 {capture(panel, 'nv12', width // 16 * 16, height, '')}"
        yield f"{panel}.panel i420 {capture(stored, 'i420', width // 16 * 16, height, '')}"
        yield f"{panel} scaled {capture(panel, 'i420', 1280, 720, '')}"
    for panel in LATER_PANELS:
        for settings in ("", "colour-correction=true" if "\nred =" in (HERE / f"files/{panel}.panel").read_text() else "dither=spatial"):
            yield f"{panel}.panel {settings} {capture(HERE / f'files/{panel}.panel', 'i420', 1280, 720, settings)}"
    for board, panel in BOARDS.items():
        yield f"{board}.board {capture(panel, 'bgrx', 64, 64, f'render-rectangle=<9,9,64,64> board={HERE}/files/{board}.board')}"


def main():
    with tempfile.TemporaryDirectory() as work:
        facts = [*properties(), *fields(), *options(), *stored_files(), *captures(Path(work))]
    if "--record" in sys.argv:
        known = {fact for release in HERE.glob("*.facts") for fact in release.read_text().splitlines()}
        print(*(fact for fact in dict.fromkeys(facts) if fact not in known), sep="\n")
        return
    releases = sorted(HERE.glob("*.facts"))
    broken = 0
    for release in releases:
        lost = [fact for fact in release.read_text().splitlines() if fact not in facts]
        broken += bool(lost)
        for fact in lost:
            print(f"No longer true of {release.stem}: {fact}")
    print(f"100%: Checks: {len(releases)}, Failures: {broken}, Errors: 0")
    sys.exit(broken > 0 or not releases)


main()
