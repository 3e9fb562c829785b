// SPDX-License-Identifier: LGPL-2.1-or-later
// The registers that the host maps, on AXI4-Lite. docs/fpga.md lists them.
module lvds_registers (
    input wire clock,
    input wire reset,

    input  wire [11:0] awaddr,
    input  wire        awvalid,
    output wire        awready,
    input  wire [31:0] wdata,
    input  wire [ 3:0] wstrb,
    input  wire        wvalid,
    output wire        wready,
    output reg         bvalid,
    input  wire        bready,
    input  wire [11:0] araddr,
    input  wire        arvalid,
    output wire        arready,
    output reg  [31:0] rdata,
    output reg         rvalid,
    input  wire        rready,

    output reg  [15:0] wanted,
    input  wire        forget,
    input  wire [ 4:0] status,
    input  wire        late,
    input  wire        dropped,
    input  wire        lamp_status
);
  localparam [11:0] ID = 12'h00, STATUS = 12'h04, LATE = 12'h08, DROPPED = 12'h0C;
  localparam [11:0] PINS = 12'h10, INPUTS = 12'h14;

  reg [31:0] lates, drops;
  wire writes = awvalid && wvalid && !bvalid;
  wire unused = &{1'b0, wdata[31:16], wstrb[3:2]};
  assign {awready, wready} = {2{writes}};
  assign arready = !rvalid;

  always @(posedge clock) begin
    bvalid <= writes || (bvalid && !bready);
    if (writes && awaddr == PINS && wstrb[0]) wanted[7:0] <= wdata[7:0];
    if (writes && awaddr == PINS && wstrb[1]) wanted[15:8] <= wdata[15:8];
    if (forget) wanted <= 0;
    if (late) lates <= lates + 1;
    if (dropped) drops <= drops + 1;

    rvalid <= rvalid ? !rready : arvalid;
    if (!rvalid)
      case (araddr)
        ID: rdata <= 32'h5344_564C;  // "LVDS"
        STATUS: rdata <= {27'd0, status};
        LATE: rdata <= lates;
        DROPPED: rdata <= drops;
        PINS: rdata <= {16'd0, wanted};
        INPUTS: rdata <= {31'd0, lamp_status};
        default: rdata <= 0;
      endcase
    if (reset) {bvalid, rvalid, wanted, lates, drops} <= 0;
  end
endmodule
