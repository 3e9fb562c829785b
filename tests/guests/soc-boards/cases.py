# SPDX-License-Identifier: LGPL-2.1-or-later
"""The cases for the SoC boards. Each is one or more runs of play.cpp, and a function that judges them."""
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from evidence import Evidence
from panel_rules import LAMP, VDD, broken_rules, faults_of_ending, timelines_of

CARDS = Path(__file__).resolve().parents[2] / "compose/cards"
DRIVERS = {"a64": "sun4i-drm", "rk3399": "rockchip", "rk3568": "rockchip", "am62": "tidss", "pi4": "vc4"}
FIRST_LINE = 512  # the number that Linux gives its first GPIO line
FIXED_MATRIX = {"rk3399": "bt601", "rk3568": "bt709"}


@dataclass
class Board:
    soc: str
    shallow: bool  # an 18-bit panel
    console: bool
    width: int
    endings: bool  # this boot is for endings.sh
    newest: bool  # Debian 13's kernel and GStreamer
    overlay: bool  # its panel is that of an exported overlay
    dual: bool  # which has two ports

    @property
    def matrix(self) -> str:
        return FIXED_MATRIX.get(self.soc, "bt709")


@dataclass
class Case:
    name: str
    runs: list[list[str]]
    judge: Callable[[Evidence], str | None]  # asserts, and may give figures to print
    fails: bool = False
    switches: bool = False  # the panel, while it plays
    script: str = ""  # in place of runs: a function of guest-init


def caps(size: str, more: str = "", format: str = "NV12", fps: int = 10) -> str:
    width, height = size.split("x")
    return f"video/x-raw,format={format},width={width},height={height},framerate={fps}/1{more and ',' + more}"


def play(video: str, sink: str = "", source: str = "", element: str = "lvdssink") -> str:
    return f"dmasrc name=src {source} ! capsfilter name=c caps={video} ! {element} name=s {sink}"


def check(*conditions: object) -> None:
    for index, holds in enumerate(conditions):
        assert holds, f"condition {index + 1}"


def stays_on_plane(seen: Evidence, format: str = "NV12") -> bool:
    return seen.stat("draws") == 0 and all(format in seen.formats(look) for look in range(len(seen.looks)))


def benchmark(board: Board) -> Iterator[Case]:
    """Everyday video with no options. The guest's clock counts instructions, so its times are counts."""
    def row(name: str, video: str, source: str, format: str, pictures: int, limit: Callable[[float], float] | None,
            peer_options: str = "") -> Case:
        def judge(seen: Evidence) -> str:
            ours, peer = float(seen.all("cpu")[0]), float(seen.all("cpu")[-1])
            gaps = seen.all("flips")[0]
            check(stays_on_plane(seen, format), seen.stat("frames-dropped") == 0, abs(len(gaps) + 1 - pictures) <= 1,
                  int(max(gaps)) - int(min(gaps)) <= 1, len(seen.all("warning")) <= 1)
            if limit is None:
                return f": {ours:.2f}% of the core"
            shown = seen.stat("rendered", 1) / (seen.stat("rendered", 1) + seen.stat("dropped", 1))
            verdict = "met" if ours <= limit(peer) else "MISSED"
            return f": {ours:.2f}% of the core, kmssink {peer:.2f}% for {shown:.0%} of the frames, ratio {ours / peer:.2f}; the target is {verdict}"

        peer = f"driver-name={DRIVERS[board.soc]} plane-id=$(cat /tmp/plane) {peer_options}"
        return Case(name, [[play(video, "", source), "1", "look", "flips=1", "cpu=2"]] +
                    ([[play(video, peer, source, "kmssink"), "0.5", "cpu=2"]] if limit else []), judge)

    def dmabufs(peer: float) -> float:
        return max(2 * peer, 0.5)

    own = f"colorimetry={board.matrix}"
    has_i420 = board.soc in ("a64", "pi4")
    yield row("1080p60, BT.709", caps("1920x1080", "colorimetry=bt709", fps=60), "", "NV12", 60, dmabufs)
    # With no options, kmssink waits for two vblanks a frame.
    yield row("1080p60, kmssink with skip-vsync", caps("1920x1080", "colorimetry=bt709", fps=60), "", "NV12", 60, dmabufs, "skip-vsync=true")
    yield row("576p25, BT.601", caps("720x576", "colorimetry=bt601", fps=25), "", "NV12", 25, dmabufs)
    if board.shallow:
        return
    yield row("1080p24, BT.709", caps("1920x1080", "colorimetry=bt709", fps=24), "", "NV12", 24, dmabufs)
    yield row("1080p30, a new GstMemory each", caps("1920x1080", own, fps=30), "memory=rewrap", "NV12", 30, dmabufs)
    yield row("1080i30", caps("1920x1080", f"{own},interlace-mode=interleaved", fps=30), "", "NV12", 60, lambda peer: 2)
    yield row("576i25", caps("720x576", f"{own},interlace-mode=interleaved", fps=25), "", "NV12", 50, None)
    yield row("540p30 NV12, software", caps("960x540", own, fps=30), "memory=system", "NV12", 30, lambda peer: 1.5 * peer)
    yield row("540p30 I420, software", caps("960x540", own, "I420", 30), "memory=system", "YU12" if has_i420 else "NV12", 30,
              (lambda peer: 1.5 * peer) if has_i420 else None)


def approximations(board: Board) -> Iterator[Case]:
    def told_once(name: str, video: str, words: str) -> Case:
        def judge(seen: Evidence) -> None:
            [warning] = seen.all("warning")
            check(stays_on_plane(seen), words in warning, "offload=exact" in warning, seen.all("reason")[0] == warning,
                  seen.stat("draws", 1) > 0, seen.stat("frames-zero-copy", 1) == 0)
        return Case(f"{name} is told once, and drawn with offload=exact", [[play(video), "0.5", "look"], [play(video, "offload=exact"), "0.1"]], judge)

    own = f"colorimetry={board.matrix}"
    if board.shallow:
        yield told_once("an 18-bit panel", caps("320x200", own), "Dither is left to the display")
    elif board.soc in FIXED_MATRIX:
        other = "bt709" if board.matrix == "bt601" else "bt601"
        yield told_once("another matrix", caps("320x200", f"colorimetry={other}"), "lacks the video's YUV matrix")
    else:
        yield Case("each matrix reaches the plane", [[play(caps("320x200", f"colorimetry=bt{matrix}")), "0.1", "look"] for matrix in (601, 709)],
                   lambda seen: check([seen.plane("NV12", look).encoding for look in (0, 1)] == ["601", "709"], not seen.all("warning")))


def with_a_scaler(board: Board) -> Iterator[Case]:
    own = f"colorimetry={board.matrix}"
    hd = caps("1920x1080", own)

    def fields(seen: Evidence) -> None:
        shown = {plane.offset: plane for look in range(len(seen.looks)) for plane in [seen.plane("NV12", look)]}
        top, bottom = shown[0], shown[1920]
        check(stays_on_plane(seen), seen.stat("dmabuf-bytes-read") == 0, top.pitch == bottom.pitch == 3840,
              top.source == bottom.source == (1920, 540, 0, 0), bottom.place[3] == top.place[3] + 1)
    yield Case("each HD field is a framebuffer of twice the stride",
               [[play(caps("1920x1080", f"{own},interlace-mode=interleaved", fps=5)), "0.45"] + ["look", "0.07"] * 4], fields)

    texts = ["400x40+440+640", "601x81+300+600", "2x40+600+600", "400x3+400+600", "400x40+1700+1060"]
    yield Case("subtitles come, change and go", [[play(hd)] + [a for text in texts + ["off"] for a in (f"src.text={text}", "0.4", "look")]],
               lambda seen: check(stays_on_plane(seen), ["AR24" in seen.formats(look) for look in range(6)] == [True] * 5 + [False],
                                  # Allwinner's blender multiplies by alpha itself.
                                  seen.plane("AR24", 0).first_word == (0xC0FFFFFF if board.soc == "a64" else 0xC0C0C0C0)))

    def whole_chroma(seen: Evidence) -> None:
        check(stays_on_plane(seen), seen.stat("frames-dropped") == 0)
        if board.soc in ("rk3399", "rk3568", "am62"):
            check(*(side % 2 == 0 for look in range(len(seen.looks)) for side in seen.plane("NV12", look).source))
    windows = ["-101,-51,1280,720", "0,-50,1280,720", "-60,-125,1400,1050", "1,1,639,359", "-7,0,1280,720", "-14,0,1280,720", "0,0,1280,800"]
    changes = [f"s.render-rectangle=<{box}>" for box in windows] + ["src.crop=1801x1001+61+41", "src.crop=1920x806+0+137", "src.crop=off"]
    changes += [f"c.caps={caps(size, own)}" for size in ("853x480", "1279x719", "1921x1081", "720x576")]
    yield Case("odd windows, crops and sizes", [[play(hd)] + [a for change in changes for a in (change, "0.5", "look")]], whole_chroma)

    # The panel is 1280x800.
    yield Case("cover and overscan crop the plane's source", [[play(hd, "fit=cover"), "0.2", "look", "s.overscan=5", "0.3", "look"]],
               lambda seen: check(stays_on_plane(seen), not seen.all("warning"),
                                  [seen.plane("NV12", look).source for look in (0, 1)] == [(1728, 1080, 96, 0), (1556, 972, 182, 54)],
                                  seen.plane("NV12").place == (1280, 800, 0, 0)))

    yield Case("videotestsrc picks what the planes take", [["videotestsrc ! lvdssink name=s", "0.3", "look"]],
               lambda seen: check(stays_on_plane(seen), not seen.all("warning"), seen.stat("frames-zero-copy") > 0))
    decoder = "video/x-raw,format={I420,NV12,Y42B},width=1920,height=1080"
    yield Case("a decoder's list is cut to the planes' formats, in READY", [[play(hd), "ready", f"offer={decoder}"]],
               lambda seen: check("NV12" in seen.all("offer")[0], ("I420" in seen.all("offer")[0]) == (board.soc in ("a64", "pi4")),
                                  ("colorimetry" in seen.all("offer")[0]) == (board.soc in FIXED_MATRIX), "gpio_value" not in seen.text))


def sign(board: Board) -> Iterator[Case]:
    video = caps("640x480", f"colorimetry={board.matrix}", fps=25)
    yield Case("a logo has a plane of its own, over the bars", [[play(video, "overlay-file=/logo.png"), "0.2", "look", "s.overlay-file=", "0.2", "look"]],
               lambda seen: check(stays_on_plane(seen), seen.plane("AR24", 0).place == (64, 32, 0, 0), seen.plane("NV12", 0).place[2] > 64,
                                  seen.plane("AR24", 0).first_word >> 24 == 0xC0, "AR24" not in seen.formats(1)))

    def standby(seen: Evidence) -> str:
        timeline = timelines_of(seen.text, FIRST_LINE, [board.console] * 3, link_follows_vdd=True)[""]
        faults = list(broken_rules(timeline, False, 1000))
        assert not faults, faults
        asleep, awake = seen.all("flips")
        stop = timeline.marks["stopping"]
        check(stays_on_plane(seen), asleep == "", len(awake) >= 23, seen.stat("frames-dropped") <= 1, timeline.levels_at(stop) == [1, 1, 1],
              len([time for time in timeline.times(VDD, 0, timeline.marks["playing"]) if time < stop]) == 2, timeline.levels_at()[LAMP] == board.console)
        return f": {float(seen.all('cpu')[0]):.2f}% of the core in it; {timeline.story()}"
    toggles = ["s.standby=true", "0.05", "s.standby=false", "0.05", "s.standby=true", "0.05", "s.standby=false"]
    yield Case("standby", [[play(video), "0.3", "s.standby=true", "0.5", "flips=0.5", "cpu=1", "s.standby=false", "2", *toggles, "4", "flips=1", "look"]],
               standby, switches=True)


def rockchip(board: Board) -> Iterator[Case]:
    own = f"colorimetry={board.matrix}"
    hd = caps("1920x1080", own)
    # For each window that takes YUV, where its two addresses are.
    windows = [f"words={at},2" for at in ((0x40, 0x80) if board.soc == "rk3399" else (0x1814, 0x1A14))]

    def chroma_from_luma(seen: Evidence) -> int:
        [(luma, chroma)] = [words for words in seen.words if words[1] != 0]
        return chroma - luma

    # Row 75 becomes 74 or 76, so chroma starts a whole number of rows from luma.
    yield Case("an odd source row gives a whole chroma row", [[play(hd, "render-rectangle=<0,-50,1280,720>"), "0.2", *windows]],
               lambda seen: check(chroma_from_luma(seen) == 1920 * (1088 - 38)))
    yield Case("a dmabuf for each plane", [[play(hd, "", "memory=split"), "0.3", "look", *windows]],
               lambda seen: check(stays_on_plane(seen), chroma_from_luma(seen) != 0, (seen.stat("frames-zero-copy") > 0) == (board.soc == "rk3399")))
    yield Case("NV15 that leaves the panel on the left", [[play(caps("640x360", own, "NV12_10LE40", 2), "render-rectangle=<-200,0,1280,720>"), "0.2", "look"]],
               lambda seen: check(stays_on_plane(seen, "NV15" if board.soc == "rk3399" else "NV12")))
    yield Case("compressed frames are refused", [[play(caps("1920x1080", "arm-afbc=1")), "0.1"]],
               lambda seen: check("arm-afbc=false" in seen.all("error")[0]), fails=True)
    if board.soc == "rk3399":
        yield Case("YUV upside down is drawn, with the reason", [[play(caps("320x200", own), "mounting=180"), "0.1"]],
                   lambda seen: check("No plane can turn" in seen.all("reason")[0]))
    if board.soc == "rk3399" or board.newest:
        yield Case("OPC keeps off the gamma table", [[play(caps("320x200", own), "opc=software"), "0.1"]],
                   lambda seen: check("each new GAMMA_LUT" in seen.all("reason")[0]))


def killed(board: Board) -> Iterator[Case]:
    """The registers are read with no player, and under the next one."""
    video = caps("1280x800", f"colorimetry={board.matrix}")
    if board.soc == "rk3568":
        # The table's middle entry has ten bits for each colour.
        setting, words, plain = "brightness=-0.5", "words=18432,1", lambda word: word & 1023 == 512
    else:
        # The enable bit of the matrix.
        setting, words, plain = "contrast=0.5", "words=40960,1", lambda word: word >> 24 & 1 == 0
    yield Case("no table outlives a killed player",
               [[play(video, setting), "0.3", words, "kill"], [play(video), "ready", "5", words], [play(video), "0.3", words]],
               lambda seen: check([plain(word) for [word] in seen.words] == [False, True, True]))


def tiled() -> Iterator[Case]:
    def sand(modifier: int) -> str:
        video = caps("1920x1080", f"colorimetry=bt709,drm-format=NV12:0x{modifier:016x}", "DMA_DRM")
        return play('\\"' + video.replace("x-raw", "x-raw(memory:DMABuf)") + '\\"')

    for name, modifier, height in (("the stride", 0x0700000000000004, 1920), ("the modifier", 0x0700000000066004, 1632)):
        yield Case(f"tiled frames with their column height in {name}", [[sand(modifier), "0.2", "s.contrast=1.1", "0.3", "look"]],
                   lambda seen, height=height: check(stays_on_plane(seen), seen.plane("NV12").modifier == 0x0700000000000004 | height << 8,
                                                     "not applied" in seen.all("warning")[0]))


def with_no_scaler(board: Board) -> Iterator[Case]:
    size = "1366x768" if board.width == 1366 else "1280x800"
    rgb = caps(size, format="BGRx")
    is_imx6 = board.soc == "imx6"
    cues = [a for text in ("400x130+440+600", "600x130+340+600", "400x40+440+640", "off") for a in (f"src.text={text}", "0.5", "look")]
    if board.width == 1280:
        yield Case("subtitles of three sizes", [[play(rgb), *cues]],
                   lambda seen: check([("AR24" in seen.formats(look)) for look in range(4)] == [is_imx6] * 3 + [False],
                                      (seen.stat("draws") == 0) == is_imx6, seen.stat("frames-zero-copy") > 0))
    yield Case("subtitles on YUV", [[play(caps("640x360", fps=5), "render-rectangle=<0,0,640,360>", "text=80x28+40+40"), "0.3"]],
               lambda seen: check(seen.stat("frames-shown") > 0))

    def converted(source: str, wanted: str) -> Case:
        width, height = wanted.split("x")
        fills = is_imx6 or wanted == size
        return Case(f"a converter is asked for {wanted} from {source}",
                    [[f"dmasrc memory=system ! {caps(source, 'pixel-aspect-ratio=1/1', fps=2)} ! videoconvertscale ! {'' if is_imx6 else 'video/x-raw,format=BGRx ! '}lvdssink name=s", "1", "look"]],
                    lambda seen: check(f"width=(int){width}, height=(int){height}" in seen.all("caps")[0],
                                       "pixel-aspect-ratio=(fraction)1/1" in seen.all("caps")[0], (seen.stat("draws") == 0) == fills))
    if board.width == 1280:
        yield from (converted("640x360", "1280x720"), converted("320x200", "1280x800"))
    yield converted("300x300", "768x768" if board.width == 1366 else "800x800")
    if not is_imx6:
        return
    changes = [f"s.render-rectangle=<{box},640,360>" for box in ("64,64", "800,64", "-101,-51", "0,0")]
    changes += ["src.crop=640x272+0+44", "src.crop=off", f"c.caps={caps('640x272')}"]
    for memory in ("dmabuf", "system"):
        yield Case(f"windows, crops and sizes, from {memory} memory",
                   [[play(caps("640x360"), "render-rectangle=<0,0,640,360>", f"memory={memory}")] + [a for change in changes for a in (change, "0.5", "look")]],
                   lambda seen: check(stays_on_plane(seen)))


def card_table(board: Board) -> Case:
    def judge(seen: Evidence) -> None:
        live = "".join(re.findall(r" ((?:card|planes \d+)\|.*\n)", seen.text))
        table = CARDS / f"{board.soc}.txt"
        assert table.exists() and table.read_text() == live, f"the driver has changed; write this to {table}:\n{live}"
    return Case("the planner's test table is the live driver's", [[play(caps("64x64")), "log=lvdskms:5"]], judge)


def endings(board: Board) -> Iterator[Case]:
    """The kernel switches the panel, so the link runs exactly while the supply is on."""
    def case(name: str) -> Case:
        def judge(seen: Evidence) -> str:
            timeline = timelines_of(seen.text, FIRST_LINE, [board.console] * 3, link_follows_vdd=True)[""]
            faults = list(faults_of_ending(name, timeline, seen.text, False, board.console, 1000))
            assert not faults and not seen.all("kernel"), faults
            return f": {timeline.story()}"
        return Case(name, [], judge, script="endings")

    yield from map(case, """no-picture no-picture-killed SIGTERM SIGKILL SIGSEGV upstream-error SIGINT-going-up SIGKILL-going-up
        SIGKILL-going-down ctrl-z suspend stop-while-asleep container-player container-init""".split())

    def unplugged(seen: Evidence) -> None:
        timeline = timelines_of(seen.text, FIRST_LINE + 2, [0, 0, 0])[""]
        check([edge[1:] for edge in timeline.edges] == [(0, 1), (1, 1), (1, 0), (0, 0)], "No such device" in seen.text)
    yield Case("unplug", [], unplugged, script="unplug")


def with_an_overlay(board: Board) -> Iterator[Case]:
    """The panel is samsung-lta230an03, of which the guest has no profile."""
    def check_power(seen: Evidence) -> None:
        timeline = timelines_of(seen.text, FIRST_LINE, [1, 1, 1], link_follows_vdd=True)[""]
        assert timeline.edges and not list(broken_rules(timeline, False, 1100)), timeline.story()

    def plays(seen: Evidence) -> None:
        [(clock, h_total, v_total)] = re.findall(r'mode: "[^"]*": \d+ (\d+) 1366 \d+ \d+ (\d+) 768 \d+ \d+ (\d+)', seen.text)
        check(abs(1000 * int(clock) / int(h_total) / int(v_total) - 50) < 0.01, not seen.all("kernel"), "ERROR" not in seen.text,
              "outside the limits" not in seen.text, seen.all("lines") == ["hi hi"])
        check_power(seen)

    def reports(seen: Evidence) -> str:
        rows = re.findall(r"^(\S+) +([\d.]+) +([\d.]+) \(.*ms\) +(\w+) +([\d.]+)% +(\d+) +(\d+) +(\d+)", seen.text, re.M)
        # Film keeps the console's 60 Hz, which spares the panel a power cycle.
        check([row[1] for row in rows] == ["60", "60", "50", "50", "50", "60"], "Verdict: pass" in seen.text, seen.all("exit") == ["0"],
              all(abs(float(real) / float(mode) - 1) < 0.002 and route == "plane" and int(shown) > 20 and dropped == "0"
                  for _, mode, real, route, _, shown, dropped, _ in rows),
              re.search(r"^data to backlight on +11\d\d", seen.text, re.M), re.search(r"^backlight off to data off +25\d", seen.text, re.M),
              re.search(r"^VDD off to on +10\d\d", seen.text, re.M), not seen.all("kernel"),
              seen.all("board")[0] == seen.all("board")[1])
        check_power(seen)
        return ": " + ", ".join(f"{row[0]} {row[4]}%" for row in rows)

    yield Case("bare-sink-at-50-hz", [], plays, script="bare_sink")
    if board.soc in DRIVERS:
        yield Case("selftest", [], reports, script="selftest")


def cases_for(board: Board) -> Iterator[Case]:
    if board.overlay:
        yield from with_an_overlay(board)
        return
    if board.endings:
        yield from endings(board)
        return
    if not board.console:
        # The first test commit comes before the link runs.
        yield Case("subtitles from the first frame",
                   [[play(caps("1280x720", f"colorimetry={board.matrix}"), "offload=require", "text=400x40+300+500"), "0.3", "look"]],
                   lambda seen: check(stays_on_plane(seen), "AR24" in seen.formats()))
        yield from sign(board)
        return
    if not board.shallow and board.newest == (board.soc == "am62"):
        yield card_table(board)
    if board.soc not in DRIVERS:
        yield from with_no_scaler(board)
        return
    yield from benchmark(board)
    yield from approximations(board)
    if board.shallow:
        return
    yield from with_a_scaler(board)
    yield from sign(board)
    if board.soc in FIXED_MATRIX:
        yield from rockchip(board)
    if board.newest:
        yield from tiled() if board.soc == "pi4" else killed(board)
