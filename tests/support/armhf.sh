# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Builds the sink for 32-bit ARM against this Debian release's own libraries, for a guest to run.

# shellcheck source=tests/support/debian.sh
. "$(dirname "${BASH_SOURCE[0]}")/debian.sh"
codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
root=$cache/armhf-$(key_of "${BASH_SOURCE[0]}")
libraries=$root/usr/lib/arm-linux-gnueabihf
build=$PWD/build/armhf-guest

make_armhf_root() {
  local link
  [ ! -f "$root/complete" ] || return 0
  rm -rf "$root" && mkdir -p "$cache"
  mmdebstrap --quiet --variant=extract --arch=armhf --include="busybox-static gstreamer1.0-tools
    gstreamer1.0-plugins-base libgstreamer-plugins-base1.0-dev libdrm-dev libhwy-dev libpng-dev
    libfdt-dev libjson-glib-dev" \
    --dpkgopt='path-exclude=/usr/share/*' "$codename" "$root" "deb $(mirror_of Debian) $codename main"
  # For kmssink alone, so without the package's many dependencies.
  unpack_packages "$root/bad" armhf "gstreamer1.0-plugins-bad/$codename"
  mv "$root"/bad/usr/lib/*/gstreamer-1.0/libgstkms.so "$libraries/gstreamer-1.0/"
  rm -r "$root/bad"
  [ -e "$root/lib" ] || ln -s usr/lib "$root/lib"
  find "$root/usr/lib" "$root/lib/" -type l -lname '/*' | while read -r link; do
    ln -sfr "$root$(readlink "$link")" "$link"
  done
  touch "$root/complete"
}

# The plugin, its guardian and lvds-panel, in $build.
build_for_armhf() {
  local launcher
  make_armhf_root
  mkdir -p "$build"
  launcher=$(if command -v ccache >/dev/null; then echo "'ccache', "; fi)
  # Among the compiler's words, because in cpp_args the root's headers would mix with the compiler's.
  cat >"$build/sysroot.ini" <<INI
[binaries]
c = [$launcher'arm-linux-gnueabihf-gcc', '--sysroot=$root']
cpp = [$launcher'arm-linux-gnueabihf-g++', '--sysroot=$root']
[properties]
sys_root = '$root'
pkg_config_libdir = ['$libraries/pkgconfig', '$root/usr/share/pkgconfig']
[built-in options]
cpp_link_args = ['-Wl,-rpath-link,$libraries:$root/lib/arm-linux-gnueabihf']
INI
  [ -f "$build/build.ninja" ] || meson setup "$build" --prefix=/ --libdir=lib -Dtests=disabled \
    -Dtool=enabled -Doptimization=1 -Dwerror=true \
    --cross-file cross/armhf.ini --cross-file "$build/sysroot.ini" >/dev/null
  ninja -C "$build" --quiet gst-plugin/libgstlvds.so gst-plugin/tool/lvds-panel
}

# add_libraries FOLDER FILE...: copies all that the files link to.
add_libraries() {
  local name
  for name in $(readelf -d "${@:2}" 2>/dev/null | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'); do
    [ ! -e "$1/$name" ] || continue
    cp "$(find "$libraries" "$root/lib/" -maxdepth 2 -name "$name" | head -n 1)" "$1/"
    add_libraries "$1" "$1/$name"
  done
}

# fill_armhf_guest FOLDER PLUGIN...: busybox, gst-launch, endings.sh and the sink, beside what FOLDER/bin has.
fill_armhf_guest() {
  local files=$1 plugin
  mkdir -p "$files"/{bin,etc,lib/gstreamer-1.0,libexec/gst-lvds}
  cp "$(find "$root"/{,usr/}bin/ -name busybox 2>/dev/null | head -n 1)" "$root/usr/bin/gst-launch-1.0" "$files/bin/"
  cp "$build/gst-plugin/guardian/lvds-guardian" "$files/libexec/gst-lvds/"
  cp "$build/gst-plugin/tool/lvds-panel" "$files/bin/"
  cp tests/guests/endings.sh "$files/"
  cp "$build/gst-plugin/libgstlvds.so" "$files/lib/gstreamer-1.0/"
  for plugin in "${@:2}"; do cp "$libraries/gstreamer-1.0/libgst$plugin.so" "$files/lib/gstreamer-1.0/"; done
  add_libraries "$files/lib" "$files"/bin/* "$files"/lib/gstreamer-1.0/*
}
