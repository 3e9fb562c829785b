// SPDX-License-Identifier: LGPL-2.1-or-later
// A reference LVDS transmitter: lvdssink's lane words in, 7:1 lanes and their clock out.
//
// It knows nothing of panels. The words hold the mapping, the blanking and the syncs, so all that
// is left is one shift register a lane. In a real design the FPGA's serializers replace those.
//
// For framing=raster it needs only a FIFO before it. Let that fill before `enable` rises, as a
// panel cannot wait for a word, and lower `enable` before the panel loses power.
module lvds_tx #(
    parameter LANES = 4,  // 3, 4 or 5, for 6, 8 or 10 bits
    parameter PORTS = 1,  // 1, 2 or 4
    // Sent when there is no word: DE low, and HS and VS high. Use 0 where they must stay low.
    parameter [34:0] IDLE = 35'h0_000C_0000,
    parameter WORD_BITS = LANES == 5 ? 64 : 32  // follows from LANES
) (
    input wire bit_clock,  // seven times the pixel clock of one port
    input wire reset,      // synchronous
    input wire enable,     // without it every wire is low, from the next pixel clock on

    // The words of one pixel clock, port 0 in the low bits, as they lie in a little-endian stream.
    // They are taken on the edge at which valid and ready are both high.
    input  wire [PORTS*WORD_BITS-1:0] words,
    input  wire                       valid,
    output wire                       ready,

    output wire [PORTS*LANES-1:0] lanes,       // lane n of port p is bit p * LANES + n
    output wire                   clock_lane,  // the same for every port
    output reg                    drive,       // for the enable of the LVDS buffers
    output reg                    underrun     // a word came late; stays high while enabled
);
  localparam [6:0] CLOCK_SLOTS = 7'b1100011;

  reg [2:0] slot;  // the one on the wires
  reg [6:0] clock_shift;
  reg started;

  wire stops = reset || (!enable && slot == 3'd6);
  assign ready = !stops && slot == 3'd6;
  assign clock_lane = clock_shift[6];

  always @(posedge bit_clock) begin
    if (stops) begin
      slot <= 3'd6;
      drive <= 1'b0;
      clock_shift <= 7'd0;
      started <= 1'b0;
      underrun <= 1'b0;
    end else if (ready) begin
      slot <= 3'd0;
      drive <= 1'b1;
      clock_shift <= CLOCK_SLOTS;
      started <= started || valid;
      underrun <= underrun || (started && !valid);
    end else begin
      slot <= slot + 3'd1;
      clock_shift <= clock_shift << 1;
    end
  end

  genvar port, lane;
  generate
    for (port = 0; port < PORTS; port = port + 1) begin : each_port
      wire unused = &{1'b0, words[(port+1)*WORD_BITS-1:port*WORD_BITS+7*LANES]};
      for (lane = 0; lane < LANES; lane = lane + 1) begin : each_lane
        // Slot 0 is the top one of a lane's seven bits, and goes first.
        reg [6:0] shift;
        assign lanes[port*LANES+lane] = shift[6];

        always @(posedge bit_clock) begin
          if (stops) shift <= 7'd0;
          else if (!ready) shift <= shift << 1;
          else if (valid) shift <= words[port*WORD_BITS+7*lane+:7];
          else shift <= IDLE[7*lane+:7];
        end
      end
    end
  endgenerate
endmodule
