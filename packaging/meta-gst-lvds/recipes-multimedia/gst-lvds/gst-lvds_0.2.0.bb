# SPDX-License-Identifier: LGPL-2.1-or-later
SUMMARY = "GStreamer sink for bare LVDS and RSDS LCD panels"
DESCRIPTION = "The lvdssink element drives an LCD panel through KMS, V4L2, a framebuffer or an \
FPGA's stream device, within the timing and power rules of its datasheet."
SECTION = "multimedia"
LICENSE = "LGPL-2.1-or-later"
LIC_FILES_CHKSUM = "file://COPYING;md5=4fbd65380cdd255951079008b364516c"

# The files go to ${BP}, where every release looks for them. No value of S suits all releases.
FILESEXTRAPATHS:prepend := "${@os.path.normpath(d.getVar('GST_LVDS_SOURCE'))}:"
SRC_URI = " \
    file://COPYING;subdir=${BP} \
    file://docs;subdir=${BP} \
    file://ext;subdir=${BP} \
    file://gst-plugin;subdir=${BP} \
    file://meson.build;subdir=${BP} \
    file://meson_options.txt;subdir=${BP} \
    file://orc;subdir=${BP} \
    file://profiles;subdir=${BP} \
"

inherit meson pkgconfig

DEPENDS = "gstreamer1.0 gstreamer1.0-plugins-base highway libpng orc orc-native"
EXTRA_OEMESON = "-Dtests=disabled"

PACKAGECONFIG ??= "kms tool"
PACKAGECONFIG[kms] = "-Dkms=enabled,-Dkms=disabled,libdrm"
# "lvds-panel play" needs playbin. Demuxers and decoders are the image's choice.
PACKAGECONFIG[tool] = "-Dtool=enabled,-Dtool=disabled,dtc glib-2.0 json-glib,,gstreamer1.0-plugins-base-playback gstreamer1.0-plugins-base-typefindfunctions"

# Without usrmerge, systemd looks for the hook around a suspend in /lib.
do_install:append() {
    rm -r ${D}${prefix}/lib/systemd
    rmdir --ignore-fail-on-non-empty ${D}${prefix}/lib
    install -d ${D}${systemd_unitdir}/system-sleep
    ln -sr ${D}${libexecdir}/gst-lvds/lvds-guardian ${D}${systemd_unitdir}/system-sleep/gst-lvds
}

FILES:${PN} += "${libdir}/gstreamer-1.0 ${systemd_unitdir}/system-sleep"
