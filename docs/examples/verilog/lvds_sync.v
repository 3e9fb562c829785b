// SPDX-License-Identifier: LGPL-2.1-or-later
// Brings levels into a clock's domain. Of several bits, only one may change at a time, or each
// must stand for itself.
module lvds_sync #(
    parameter WIDTH = 1
) (
    input  wire             clock,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
  (* ASYNC_REG = "TRUE" *) reg [WIDTH-1:0] first = 0;
  (* ASYNC_REG = "TRUE" *) reg [WIDTH-1:0] second = 0;

  always @(posedge clock) begin
    first  <= in;
    second <= first;
  end
  assign out = second;
endmodule
