// SPDX-License-Identifier: LGPL-2.1-or-later
// A FIFO between two clocks, with Gray-coded pointers. Its first entry waits at `out`.
module lvds_fifo #(
    parameter WIDTH = 8,
    parameter BITS  = 4   // it holds 2 ** BITS entries
) (
    input  wire             write_clock,
    input  wire             write_reset,
    input  wire             push,
    input  wire [WIDTH-1:0] in,
    output wire [   BITS:0] used,         // never too low

    input  wire             read_clock,
    input  wire             read_reset,
    input  wire             pop,
    output reg              valid,
    output reg  [WIDTH-1:0] out
);
  function [BITS:0] from_gray(input [BITS:0] gray);
    integer i;
    for (i = 0; i <= BITS; i = i + 1) from_gray[i] = ^(gray >> i);
  endfunction

  reg [WIDTH-1:0] memory[0:(1<<BITS)-1];
  reg [BITS:0] head, head_gray, tail, tail_gray;
  wire [BITS:0] head_seen, tail_seen;
  wire [BITS:0] next_head = head + 1'b1;
  wire [BITS:0] next_tail = tail + 1'b1;
  wire fetch = head_gray != tail_seen && (!valid || pop);

  lvds_sync #(BITS + 1) head_sync (write_clock, head_gray, head_seen);
  lvds_sync #(BITS + 1) tail_sync (read_clock, tail_gray, tail_seen);
  assign used = tail - from_gray(head_seen);

  always @(posedge write_clock) begin
    if (push) begin
      memory[tail[BITS-1:0]] <= in;
      tail <= next_tail;
      tail_gray <= next_tail ^ next_tail >> 1;
    end
    if (write_reset) {tail, tail_gray} <= 0;
  end

  always @(posedge read_clock) begin
    if (fetch) begin
      out <= memory[head[BITS-1:0]];
      head <= next_head;
      head_gray <= next_head ^ next_head >> 1;
    end
    valid <= fetch || (valid && !pop);
    if (read_reset) {head, head_gray, valid} <= 0;
  end
endmodule
