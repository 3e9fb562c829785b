# SPDX-License-Identifier: LGPL-2.1-or-later
# Reads QEMU's log of tests/cross/work. QEMU lists each block of instructions once, and then logs
# each time that it runs.
#
# Prints "JOB BLOCK RUNS INSTRUCTIONS" for each block that ran between a job's marks, and writes the
# blocks that take over a 500th of a job to the file `listing`, as regions for llvm-mca.

/^0x/ {
  line = $0
  sub(/^0x[0-9a-f]+: +([0-9a-f]+ )+ +/, "", line)
  # The model cannot follow a branch, and would take a call for 100 cycles. Each keeps its slot.
  if (line ~ /^(b|bl|blr|br|ret|[ct]bn?z|adrp?|b\.[a-z][a-z])( |$)/) line = "mov x17, #0"
  text = text line "\n"
  listed++
}

/^Trace/ {
  # When QEMU empties its cache, it gives the same addresses to other blocks.
  if (listed) {
    latest[$3] = ++blocks
    size[blocks] = listed
    code[blocks] = text
    listed = 0
    text = ""
  }
  if ($NF == "lvds_count_from") { job++; counting = 1 }
  else if ($NF == "lvds_count_to") counting = 0
  else if (counting) { block = latest[$3]; runs[job, block]++; total[job] += size[block] }
}

END {
  for (key in runs) {
    split(key, part, SUBSEP)
    print part[1], part[2], runs[key], size[part[2]]
    if (runs[key] * size[part[2]] * 500 > total[part[1]]) hot[part[2]] = 1
  }
  for (block in hot) printf "# LLVM-MCA-BEGIN %s\n%s# LLVM-MCA-END\n", block, code[block] > listing
}
