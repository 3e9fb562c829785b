# SPDX-License-Identifier: LGPL-2.1-or-later
# tests/fpga/run builds and runs it. It exports its own clock and write() to the libraries.
executable('cosim-test',
  'cosim/buses.cpp',
  'cosim/card.cpp',
  'cosim/cosim_test.cpp',
  'cosim/probe.cpp',
  'cosim/show.cpp',
  'cosim/virtual_time.cpp',
  'cosim/xdma.cpp',
  dependencies: check_dep,
  override_options: test_options,
  export_dynamic: true,
  build_by_default: false,
)

suites += {'fpga/host': check_dep}

if not tool_enabled
  subdir_done()
endif

serial_lib = static_library('serial', 'serial.cpp',
  dependencies: tool_dep, override_options: test_options)
serial_dep = declare_dependency(link_with: serial_lib, dependencies: tool_dep)

suites += {
  'fpga/verilog_refresh': serial_dep,
  'fpga/verilog': serial_dep,
}
slow += 'fpga/verilog_refresh'
