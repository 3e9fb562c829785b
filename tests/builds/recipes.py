# SPDX-License-Identifier: LGPL-2.1-or-later
"""Checks the Yocto, Buildroot and Debian recipes against what Meson finds when it is given their options.

BitBake and Buildroot themselves do not run here. Make reads the .mk file, and Kconfiglib Config.in.
"""
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import kconfiglib

ROOT = Path(__file__).resolve().parents[2]
LAYER = ROOT / "packaging/meta-gst-lvds"
EXTERNAL = ROOT / "packaging/buildroot"
[RECIPE] = LAYER.glob("*/*/gst-lvds_*.bb")
[HIGHWAY] = LAYER.glob("*/*/highway_*.bb")

# What Meson looks for, and its package in Yocto, Buildroot and Debian.
BASE = ("gstreamer1.0-plugins-base", "gst1-plugins-base", "libgstreamer-plugins-base1.0-dev")
CORE = ("gstreamer1.0", "gstreamer1", "libgstreamer1.0-dev")
PACKAGES = {
    "fdt": ("dtc", "dtc", "libfdt-dev"),
    "gio-unix-2.0": ("glib-2.0", "libglib2", "libglib2.0-dev"),
    "gstreamer-1.0": CORE,
    "gstreamer-allocators-1.0": BASE,
    "gstreamer-base-1.0": CORE,
    "gstreamer-video-1.0": BASE,
    "json-glib-1.0": ("json-glib", "json-glib", "libjson-glib-dev"),
    "libdrm": ("libdrm", "libdrm", "libdrm-dev"),
    "libhwy": ("highway", "highway", "libhwy-dev"),
    "libpng": ("libpng", "libpng", "libpng-dev"),
    "orc-0.4": ("orc", "orc", "liborc-0.4-dev"),
    "orcc": ("orc-native", "host-orc", "liborc-0.4-dev"),
}
IN_THE_C_LIBRARY = {"dl", "threads"}
YOCTO, BUILDROOT, DEBIAN = range(3)
failures = []


def same(what, got, wanted):
    if got != wanted:
        failures.append(f"{what}: {got}, where it should be {wanted}")


def output(*command, **more):
    done = subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, text=True, **more)
    if done.returncode != 0:
        sys.exit(done.stdout)
    return done.stdout


def bitbake(name, recipe=RECIPE):
    return re.search(rf'^{re.escape(name)} \?*= "([^"]*)"', recipe.read_text(), re.M)[1].replace("\\\n", "")


def yocto(features):
    """The recipe's options and dependencies, with these features in PACKAGECONFIG."""
    options, packages = bitbake("EXTRA_OEMESON").split(), bitbake("DEPENDS").split()
    for feature in re.findall(r"^PACKAGECONFIG\[(\w+)\]", RECIPE.read_text(), re.M):
        on, off, needs = bitbake(f"PACKAGECONFIG[{feature}]").split(",")[:3]
        options.append(on if feature in features else off)
        packages += needs.split() if feature in features else []
    return set(options), set(packages)


def symbol_of(package):
    return "BR2_PACKAGE_" + package.upper().replace("-", "_")


def buildroot(features, variable):
    chosen = [symbol_of(f"gst-lvds-{feature}") + "=y" for feature in features]
    return set(output("make", "-sf", EXTERNAL / "external.mk", f"BR2_EXTERNAL_GST_LVDS_PATH={EXTERNAL}", *chosen,
                      f"--eval=show:; @echo $(GST_LVDS_{variable})", "show").split())


def selected(features):
    os.environ["BR2_EXTERNAL_GST_LVDS_PATH"] = str(EXTERNAL)
    symbols = kconfiglib.Kconfig(str(EXTERNAL / "Config.in")).syms
    names = ["gst-lvds", *(f"gst-lvds-{feature}" for feature in features)]
    return {target.name for name in names for target, _ in symbols[symbol_of(name)].selects}


def configure(source, options):
    """Meson's build folder, and all that it looked for."""
    build = tempfile.mkdtemp(dir=source)
    log = output("meson", "setup", build, source, *options)
    found = set(re.findall(r"^(?:Run-time dependency|Library|Program) (\S+) found", log, re.M)) - IN_THE_C_LIBRARY
    same("Dependencies that PACKAGES and the recipes lack", found - PACKAGES.keys(), set())
    return build, found & PACKAGES.keys()


def check_features(source, features):
    options, packages = yocto(features)
    build, found = configure(source, options)
    yoctos, buildroots = ({PACKAGES[name][system] for name in found} for system in (YOCTO, BUILDROOT))
    same(f"Yocto's dependencies with {features}", packages, yoctos)
    same(f"Buildroot's options with {features}", buildroot(features, "CONF_OPTS") - {"--wrap-mode=nodownload"}, options)
    same(f"Buildroot's dependencies with {features}", buildroot(features, "DEPENDENCIES") - {"host-pkgconf"}, buildroots)
    same(f"What Config.in fails to select with {features}",
         {symbol_of(name) for name in buildroots if not name.startswith("host-")} - selected(features), set())
    states = {option["name"]: option["value"] for option in json.loads(output("meson", "introspect", build, "--buildoptions"))
              if option["section"] == "user" and option["value"] in ("enabled", "auto")}
    same("The features that Meson builds", states, dict.fromkeys(features, "enabled"))
    return build, found


def main():
    features = bitbake("PACKAGECONFIG").split()
    with tempfile.TemporaryDirectory() as source:
        # Only what the Yocto recipe fetches.
        for name in re.findall(r"file://([^;]+);subdir=\${BP}", bitbake("SRC_URI")):
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, f"{source}/{name}")
        found = set()
        for some in [[], *([feature] for feature in features)]:
            build, more = check_features(source, some)
            found |= more
        version = json.loads(output("meson", "introspect", build, "--projectinfo"))["version"]
        same("The checksum of the licence", bitbake("LIC_FILES_CHKSUM"),
             "file://COPYING;md5=" + hashlib.md5(Path(source, "COPYING").read_bytes()).hexdigest())

    same("Yocto's version", RECIPE.stem, f"gst-lvds_{version}")
    same("Buildroot's version", buildroot([], "VERSION"), {version})
    same("Debian's version", (ROOT / "debian/changelog").read_text().split()[1], f"({version})")
    same("What debian/control lacks", {PACKAGES[name][DEBIAN] for name in found} -
         set(re.findall(r"^ (lib\S+-dev)\b", (ROOT / "debian/control").read_text(), re.M)), set())
    same("The layer's Highway", HIGHWAY.stem.replace("_", "-"),
         re.search(r"^directory = (.*)", (ROOT / "subprojects/highway.wrap").read_text(), re.M)[1])
    for recipe in RECIPE, HIGHWAY:
        same(f"Lines of {recipe.name} that set S", re.findall(r"^S\b.*", recipe.read_text(), re.M), [])
    sys.exit("\n".join(failures) or 0)


main()
