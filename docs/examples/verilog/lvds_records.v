// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the records of framing=framed in an AXI-Stream, and passes each picture on to the store.
//
// The mark starts a header wherever it comes, so nothing that was lost or sent twice can shift a
// later picture. A header's last beat is read but not taken until the queue is done with it. That
// holds the host's write() back, which is how the host learns the panel's pace.
module lvds_records #(
    parameter DATA_BITS = 128
) (
    input wire clock,
    input wire reset,

    input  wire [DATA_BITS-1:0] tdata,
    input  wire                 tvalid,
    output wire                 tready,

    // To the store, which takes tdata.
    output wire push,
    output wire filling,
    input  wire store_has_room,
    input  wire store_is_idle,

    // To the queue.
    output reg  [511:0] header,
    output wire         offer,   // the header has passed its check
    output wire         fresh,   // it directly follows a whole picture of its own refresh
    input  wire         done,
    input  wire         keep,    // with done: the picture after this header is to be stored
    output wire         dropped  // with done: the picture before it was too short or too long
);
  localparam [63:0] MARK = 64'h4441_4548_5344_564C;  // "LVDSHEAD", its first letter lowest
  localparam [31:0] POLYNOMIAL = 32'hEDB8_8320;
  localparam [31:0] RESIDUE = 32'hDEBB_20E3;  // what a message and its right CRC-32 leave
  localparam BEATS = 512 / DATA_BITS;
  localparam BEAT_SHIFT = $clog2(DATA_BITS / 8);
  localparam [1:0] READ = 2'd0, CHECK = 2'd1, OFFER = 2'd2, RELEASE = 2'd3;

  function [31:0] crc_after(input [31:0] crc_before, input [31:0] data);
    integer i;
    begin
      crc_after = crc_before ^ data;
      for (i = 0; i < 32; i = i + 1) crc_after = crc_after >> 1 ^ (crc_after[0] ? POLYNOMIAL : 0);
    end
  endfunction

  reg [1:0] state;
  reg [3:0] next_beat;  // of a header; 0 outside one
  reg [3:0] word;
  reg [31:0] crc;
  reg [31-BEAT_SHIFT:0] left;  // beats of the picture
  reg begun, whole;
  reg [31:0] picture_refresh;

  wire is_mark = tdata[63:0] == MARK;
  wire in_header = is_mark || next_beat != 0;
  wire [3:0] beat = is_mark ? 4'd0 : next_beat;
  wire is_last = beat + 4'd1 == BEATS[3:0];
  wire good = crc == RESIDUE && header[71:64] == 8'd1;

  assign filling = left != 0;
  assign tready = state == RELEASE ||
      (state == READ && (in_header ? !is_last : !filling || store_has_room));
  assign push = state == READ && tvalid && !in_header && filling && store_has_room;
  assign offer = state == OFFER && good && store_is_idle;
  assign fresh = whole && picture_refresh == header[127:96];
  assign dropped = begun && !fresh;

  integer i;
  always @(posedge clock) begin
    case (state)
      READ:
      if (tvalid && in_header) begin
        for (i = 0; i < BEATS; i = i + 1)
        if (beat == i[3:0]) header[i*DATA_BITS+:DATA_BITS] <= tdata;
        next_beat <= is_last ? 4'd0 : beat + 4'd1;
        left <= 0;
        word <= 0;
        crc <= ~32'd0;
        if (is_last) state <= CHECK;
      end else if (tvalid && tready) begin
        if (filling) left <= left - 1'b1;
        whole <= left == 1;
      end
      CHECK: begin
        crc  <= crc_after(crc, header[32*word+:32]);
        word <= word + 4'd1;
        if (&word) state <= OFFER;
      end
      OFFER: begin
        if (!good || done) state <= RELEASE;
        if (done) begin
          if (keep) left <= header[191:160+BEAT_SHIFT];
          picture_refresh <= header[127:96];
          begun <= keep;
          whole <= 1'b0;
        end
      end
      RELEASE: state <= READ;
    endcase
    if (reset) {state, next_beat, left, begun, whole} <= 0;
  end
endmodule
