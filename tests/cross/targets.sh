# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Builds the pixel kernels for an ARM architecture. For tests/cross/run and tests/cross/count.

# Unpacks Debian's libraries for an architecture into a folder, with an apt state of its own, so
# that the system's stays as it is.
fetch_libraries() {
  local arch=$1 root=$2
  [ ! -f "$root/complete" ] || return 0
  mkdir -p "$root/apt/lists/partial"
  local apt=(apt-get -qq -o "APT::Architecture=$arch" -o "APT::Architectures=$arch"
    -o "Dir::State::Lists=$root/apt/lists" -o Dir::State::Status=/dev/null
    -o "Dir::Cache=$root/apt" -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update
  (cd "$root/apt" && "${apt[@]}" download liborc-0.4-0 liborc-0.4-dev libhwy1 libhwy-dev \
    libyuv0 libyuv-dev libjpeg62-turbo)
  for package in "$root"/apt/*.deb; do dpkg-deb -x "$package" "$root"; done
  rm -r "$root/apt"
  touch "$root/complete"
}

# [FLAGS="-mcpu=..."] cross_build aarch64|armhf NATIVE_BUILD TARGET...
# Sets `build` to the folder that it built in, and `emulate` to the command that runs its programs.
cross_build() {
  local arch=$1 debian=armhf triplet=arm-linux-gnueabihf
  [ "$arch" = armhf ] || debian=arm64 triplet=aarch64-linux-gnu
  local root=${XDG_CACHE_HOME:-$HOME/.cache}/gst-lvds/sysroot-$arch
  local libraries=$root/usr/lib/$triplet
  local flags=${FLAGS:-} flag list=
  for flag in $flags; do list+=", '$flag'"; done
  build=$2/$arch${flags//[ =]/}
  fetch_libraries "$debian" "$root"
  mkdir -p "$build"
  [ -f "$build/build.ninja" ] || {
    cat >"$build/sysroot.ini" <<INI
[properties]
sys_root = '$root'
pkg_config_libdir = '$libraries/pkgconfig'
[built-in options]
cpp_args = ['-isystem', '$root/usr/include'$list]
cpp_link_args = ['-L$libraries', '-Wl,-rpath-link,$libraries']
INI
    meson setup "$build" -Dkernels_only=true -Dtests=enabled -Dwerror=true \
      --cross-file "cross/$arch.ini" --cross-file "$build/sysroot.ini"
  }
  ninja -C "$build" "${@:3}"
  # shellcheck disable=SC2034
  emulate=("qemu-${triplet%%-*}" -L "/usr/$triplet" -E "LD_LIBRARY_PATH=$libraries")
}
