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
