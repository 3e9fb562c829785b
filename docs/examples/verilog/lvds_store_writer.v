// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes a picture to memory over AXI4. A burst is begun only when all its beats are here, so a
// stream that stops cannot hold the memory up. The last one is filled up with whatever comes.
module lvds_store_writer #(
    parameter DATA_BITS  = 128,
    parameter BURST_BITS = 5     // a burst has 2 ** BURST_BITS beats
) (
    input wire clock,
    input wire reset,

    input  wire                 start,    // only while idle
    input  wire [         31:0] address,
    input  wire                 filling,  // more beats are to come
    input  wire                 push,
    input  wire [DATA_BITS-1:0] data,
    output wire                 has_room,
    output wire                 is_idle,  // the memory has confirmed every burst

    output reg  [         31:0] awaddr,
    output wire                 awvalid,
    input  wire                 awready,
    output wire [DATA_BITS-1:0] wdata,
    output wire                 wlast,
    output wire                 wvalid,
    input  wire                 wready,
    input  wire                 bvalid
);
  localparam FIFO_BITS = BURST_BITS + 2;

  reg [BURST_BITS-1:0] beats_in, beats_out;
  reg [7:0] formed, addressed, sent, confirmed;  // bursts
  wire [FIFO_BITS:0] used;
  wire has_beat;
  wire takes = push || (!filling && beats_in != 0 && has_room);
  wire [7:0] open_bursts = formed - confirmed;

  lvds_fifo #(DATA_BITS, FIFO_BITS) fifo (
      .write_clock(clock), .write_reset(reset), .push(takes), .in(data), .used(used),
      .read_clock(clock), .read_reset(reset), .pop(wvalid && wready), .valid(has_beat), .out(wdata)
  );

  assign has_room = !used[FIFO_BITS] && open_bursts < 8'd128;
  assign is_idle = beats_in == 0 && open_bursts == 0;
  assign awvalid = addressed != formed;
  assign wvalid = sent != formed && has_beat;
  assign wlast = &beats_out;

  always @(posedge clock) begin
    if (takes) beats_in <= beats_in + 1'b1;
    if (takes && &beats_in) formed <= formed + 8'd1;
    if (awvalid && awready) begin
      addressed <= addressed + 8'd1;
      awaddr <= awaddr + (DATA_BITS / 8 << BURST_BITS);
    end
    if (wvalid && wready) beats_out <= beats_out + 1'b1;
    if (wvalid && wready && wlast) sent <= sent + 8'd1;
    if (bvalid) confirmed <= confirmed + 8'd1;
    if (start) awaddr <= address;
    if (reset) {beats_in, beats_out, formed, addressed, sent, confirmed} <= 0;
  end
endmodule
