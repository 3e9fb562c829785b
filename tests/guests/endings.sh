# SPDX-License-Identifier: LGPL-2.1-or-later
# The ways in which a start, a run or a stop can end, for a guest to source. panel_rules.py judges
# them. The guest defines begin and finish, and $sink has the sink's properties.
# shellcheck shell=dash disable=SC2046,SC2086,SC2154

guardian=/libexec/gst-lvds/lvds-guardian
mark() { echo "$*" >/sys/kernel/tracing/trace_marker; }
video() { echo "videotestsrc num-buffers=$1 ! video/x-raw,format=I420,width=16,height=16,framerate=$2/1"; }
news() { grep -E 'lvds-mode|^ERROR|^WARNING' "$@"; }
play() { gst-launch-1.0 -m --no-position --no-fault "$@" 2>&1 | news; }
# launch WORDS PIPELINE...: returns once the player has said WORDS, with its process in $player.
launch() {
  local words=$1
  shift
  : >/tmp/log
  $wrapper gst-launch-1.0 -m --no-position --no-fault "$@" >/tmp/log 2>&1 &
  player=$!
  until grep -qE "$words|ERROR" /tmp/log; do sleep 0.05; done
}
# Returns once the panel is lit.
start() {
  launch 'Pipeline is PREROLLED' "$@"
  sleep 0.5
}
end_with() {
  mark "signal"
  kill "-$1" $(pidof gst-launch-1.0)
  wait $player
  news /tmp/log
}
rises() { grep -c 'gpio_value.*set 1' /sys/kernel/tracing/trace; }
# await_rise COUNT: returns when a line has been set high since `rises` said COUNT.
await_rise() {
  for _ in $(seq 100); do
    [ "$(rises)" = "$1" ] || return 0
    sleep 0.05
  done
  echo "ERROR: the panel was not switched"
}

# These come first, while the lines are as the kernel has left them.
starts_with_no_picture() {
  begin no-picture
  play filesrc location=/missing.mp4 ! lvdssink $sink
  play $(video 0 5) ! lvdssink $sink
  finish

  begin no-picture-killed
  launch PREROLLING $(video 1 5) ! identity sleep-time=30000000 ! lvdssink $sink
  end_with KILL
  finish
}

other_endings() {
  for signal in TERM KILL SEGV; do
    begin "SIG$signal"
    start $(video -1 5) ! lvdssink $sink 6</guest-init
    end_with $signal
    finish
  done

  begin upstream-error
  play $(video 20 5) ! identity error-after=4 ! lvdssink $sink
  finish

  for signal in INT KILL; do
    begin "SIG$signal-going-up"
    before=$(rises)
    launch lvds-mode $(video -1 5) ! lvdssink $sink
    await_rise "$before"
    end_with $signal
    finish
  done

  begin SIGKILL-going-down
  start $(video -1 5) ! lvdssink $sink
  kill -INT $player
  sleep 0.1
  end_with KILL
  finish

  begin ctrl-z
  start $(video -1 5) ! lvdssink $sink
  mark "undisturbed"
  kill -STOP $player
  sleep 3
  kill -CONT $player
  sleep 1
  end_with INT
  finish

  begin suspend
  start $(video -1 5) ! lvdssink $sink
  $guardian pre suspend && mark "asleep"
  sleep 0.2
  $guardian post suspend
  sleep 4
  end_with INT
  finish

  begin stop-while-asleep
  start $(video -1 5) ! lvdssink $sink
  $guardian pre suspend && mark "asleep"
  end_with INT
  $guardian post suspend
  finish

  # As under `docker stop`: the player is process 1, or the child of an init that ends with it.
  printf '"$@"\nexit\n' >/tmp/init
  for first in player init; do
    begin "container-$first"
    wrapper="unshare -p -f --mount-proc $([ $first = player ] || echo sh /tmp/init)"
    start $(video -1 5) ! lvdssink $sink
    wrapper=
    end_with TERM
    finish
  done
}
