# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Counts the checks of a script, and reports them in the words of the other suites.

checks=0
failures=0

# check NAME COMMAND...
# The command stops at its first failure, and only then is its output shown.
check() {
  local name=$1 log status start=$SECONDS
  shift
  log=$(mktemp)
  set +e
  (
    set -e
    "$@"
  ) >"$log" 2>&1 </dev/null
  status=$?
  set -e
  checks=$((checks + 1))
  if [ "$status" -eq 0 ]; then
    echo "ok: $name ($((SECONDS - start)) s)"
  else
    failures=$((failures + 1))
    echo "FAILED: $name"
    tail -n 40 "$log"
  fi
  rm -f "$log"
}

# same GOT WANTED
same() {
  [ "$1" = "$2" ] && return
  echo "'$1' is not '$2'"
  return 1
}

# The width and height of a PNG, from its header.
png_size() {
  od -An -j16 -N8 -tu4 --endian=big "$1" | xargs
}

report() {
  echo "Checks: $checks, Failures: $failures, Errors: 0"
  [ "$failures" -eq 0 ]
}
