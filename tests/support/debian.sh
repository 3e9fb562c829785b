# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Fetches other releases and architectures of Debian from the mirror that this machine uses.

# shellcheck disable=SC2034 # for the scripts that read this one
cache=${XDG_CACHE_HOME:-$HOME/.cache}/gst-lvds

# mirror_of LABEL: Debian or Debian-Security.
mirror_of() {
  # shellcheck disable=SC2016
  local ask=(apt-get indextargets --format '$(REPO_URI)' "Label: $1") found
  found=$("${ask[@]}")
  [ -n "$found" ] || found=$(apt-get -qq update && "${ask[@]}")
  echo "${found%%$'\n'*}"
}

# key_of FILE...: a name for a cache that goes out of date with these files.
key_of() {
  cat "$@" | sha256sum | cut -c1-12
}

# unpack_packages FOLDER ARCH PACKAGE...: from this machine's release, without their dependencies.
# apt gets a state of its own, so that the system's stays as it is.
unpack_packages() {
  local folder=$1 arch=$2 package
  shift 2
  mkdir -p "$folder/apt/lists/partial"
  local apt=(apt-get -qq -o "APT::Architecture=$arch" -o "APT::Architectures=$arch"
    -o "Dir::State::Lists=$folder/apt/lists" -o Dir::State::Status=/dev/null
    -o "Dir::Cache=$folder/apt" -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update 2>/dev/null || true # sources of others may lack this architecture
  (cd "$folder/apt" && "${apt[@]}" download "$@")
  for package in "$folder"/apt/*.deb; do dpkg-deb -x "$package" "$folder"; done
  rm -r "$folder/apt"
}

# kernel_parts PACKAGE...: the versioned kernel packages that these need, in Debian 13's backports.
kernel_parts() {
  apt-cache -t trixie-backports depends --no-recommends --no-suggests --no-breaks --no-conflicts \
    --no-replaces --no-enhances "$@" | sed -n 's/^ *\(Pre\)\?Depends: \(linux-.*[0-9]\..*\)/\2/p'
}

# gather_modules FOLDER OUT NAME...: copies these modules and all that they need, and lists them in
# OUT/order, each after its dependencies.
gather_modules() {
  local folder=$1 out=$2 name file needs
  shift 2
  mkdir -p "$out"
  for name; do
    name=${name//-/_}
    [ ! -e "$out/$name.ko" ] || continue
    file=$(find "$folder" -name "${name//_/[-_]}.ko" -o -name "${name//_/[-_]}.ko.xz" | head -n 1)
    [ -n "$file" ] || { echo "The kernel has no module $name." >&2 && return 1; }
    xz -dcf "$file" >"$out/$name.ko"
    read -ra needs <<<"$(grep -azo '^depends=.*' "$out/$name.ko" | tr ',\0' '  ' | cut -d= -f2)"
    gather_modules "$folder" "$out" "${needs[@]}"
    echo "$name" >>"$out/order"
  done
}
