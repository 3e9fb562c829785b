// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a picture from memory over AXI4, into a FIFO that leads to the pixel clock. It asks only
// for what the FIFO has room for, so it never holds the memory up.
module lvds_store_reader #(
    parameter DATA_BITS  = 128,
    parameter BURST_BITS = 5,
    parameter COUNT_BITS = 16,
    parameter FIFO_BITS  = 9
) (
    input wire clock,
    input wire reset,

    input  wire                  start,
    input  wire [          31:0] address,
    input  wire [COUNT_BITS-1:0] bursts,
    output wire                  fetched,  // all of the picture, or all that there is room for

    output reg  [         31:0] araddr,
    output reg                  arvalid,
    input  wire                 arready,
    input  wire [DATA_BITS-1:0] rdata,
    input  wire                 rlast,
    input  wire                 rvalid,

    input  wire                 pixel_clock,
    input  wire                 pixel_reset,
    input  wire                 pop,
    output wire                 valid,
    output wire [DATA_BITS-1:0] data,
    output wire                 last          // of the picture's last burst
);
  localparam [FIFO_BITS:0] BURST = 1 << BURST_BITS;
  localparam [FIFO_BITS:0] DEPTH = 1 << FIFO_BITS;

  reg [COUNT_BITS-1:0] to_ask, to_come;  // bursts
  reg [FIFO_BITS:0] on_the_way;  // beats
  wire [FIFO_BITS:0] used;
  wire asks = !arvalid && to_ask != 0 && used + on_the_way <= DEPTH - BURST;

  lvds_fifo #(DATA_BITS + 1, FIFO_BITS) fifo (
      .write_clock(clock), .write_reset(reset), .push(rvalid),
      .in({rlast && to_come == 1, rdata}), .used(used),
      .read_clock(pixel_clock), .read_reset(pixel_reset), .pop(pop), .valid(valid),
      .out({last, data})
  );

  assign fetched = on_the_way == 0 && !asks;

  always @(posedge clock) begin
    arvalid <= asks || (arvalid && !arready);
    if (asks) to_ask <= to_ask - 1'b1;
    if (arvalid && arready) araddr <= araddr + (DATA_BITS / 8 << BURST_BITS);
    on_the_way <= on_the_way + (asks ? BURST : 0) - {{FIFO_BITS{1'b0}}, rvalid};
    if (rvalid && rlast) to_come <= to_come - 1'b1;
    if (start) {araddr, to_ask, to_come} <= {address, bursts, bursts};
    if (reset) {arvalid, to_ask, on_the_way} <= 0;
  end
endmodule
