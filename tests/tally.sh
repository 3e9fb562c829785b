# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Runs steps, and adds up their results.

passed=0
failed=0
failed_steps=()

# step NAME COMMAND...
# Each gst-check case that the command reports counts; a command that reports none counts as one.
step() {
  local name=$1 log status=0 start=$SECONDS checks bad
  shift
  echo "== $name"
  log=$(mktemp)
  "$@" 2>&1 </dev/null | tee "$log" || status=$?
  read -r checks bad < <(
    sed -En 's/.*Checks: ([0-9]+), Failures: ([0-9]+), Errors: ([0-9]+).*/\1 \2 \3/p' "$log" |
      awk '{ checks += $1; bad += $2 + $3 } END { print checks + 0, bad + 0 }'
  )
  rm -f "$log"
  if [ "$status" -ne 0 ] && [ "$bad" -eq 0 ]; then
    checks=$((checks + 1))
    bad=1
  fi
  passed=$((passed + (checks > 0 ? checks - bad : 1)))
  failed=$((failed + bad))
  [ "$bad" -eq 0 ] || failed_steps+=("$name")
  echo "== $name: $([ "$bad" -eq 0 ] && echo ok || echo FAILED), $((SECONDS - start)) s"
}

tally_in() {
  passed=0 failed=0 failed_steps=()
  "$2"
  printf '%s\n' "$passed" "$failed" "${failed_steps[@]}" >"$1"
}

# side_by_side FIRST SECOND: two functions of steps at once. The second's output follows the first's.
side_by_side() {
  local kept job second
  kept=$(mktemp -d)
  tally_in "$kept/tally" "$2" >"$kept/log" 2>&1 &
  job=$!
  "$1"
  wait "$job" || printf '%s\n' 0 1 "$2" >"$kept/tally"
  cat "$kept/log"
  mapfile -t second <"$kept/tally"
  rm -r "$kept"
  passed=$((passed + second[0]))
  failed=$((failed + second[1]))
  failed_steps+=("${second[@]:2}")
}

# Prints the closing line, and fails if any step did.
finish() {
  [ "$failed" -eq 0 ] || printf 'Failed: %s\n' "${failed_steps[@]}"
  echo "$passed passed, $failed failed"
  [ "$failed" -eq 0 ]
}
