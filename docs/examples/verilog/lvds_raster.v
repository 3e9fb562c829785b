// SPDX-License-Identifier: LGPL-2.1-or-later
// The timing generator: puts the blanking around the store's pictures, on the pixel clock.
//
// It asks for the next refresh as the vertical blanking begins. Nothing can stop it inside a
// refresh: if the memory is late it repeats a word, and is back in step at the next refresh.
module lvds_raster #(
    parameter LANES = 4,
    parameter PORTS = 1,
    parameter DATA_BITS = 128,
    parameter WORD_BITS = LANES == 5 ? 64 : 32  // follows from LANES
) (
    input wire clock,
    input wire reset,
    input wire powered,  // the link stops at once without it

    output reg  request,
    input  wire answer,
    // These are in the other clock's domain, and steady from the answer to the next request.
    input  wire               go,
    input  wire [       63:0] new_h,          // from the top: last, sync's end, sync's start, active
    input  wire [       63:0] new_v,
    input  wire [7*LANES-1:0] new_blank,
    input  wire [       15:0] new_sync_bits,  // from the top: VS's, HS's

    output wire                 pop,
    input  wire                 valid,
    input  wire [DATA_BITS-1:0] data,
    input  wire                 last,

    output reg [PORTS*WORD_BITS-1:0] words,
    output reg                       enable,
    output reg                       mode_toggle,  // changes as a refresh of new totals begins
    output reg                       underrun      // since the link started
);
  localparam GROUP_BITS = PORTS * WORD_BITS;
  localparam PARTS = DATA_BITS / GROUP_BITS;

  reg [63:0] h, v;
  reg [7*LANES-1:0] blank;
  reg [15:0] sync_bits;
  reg [15:0] x, y;
  reg [4:0] part;  // of the FIFO's entry
  reg running, allowed, asked;
  reg showing;  // this refresh has a picture
  reg owing;  // the FIFO has not given that picture's last entry yet

  wire line_ends = x == h[63:48];
  wire refresh_ends = !running || (line_ends && y == v[63:48]);
  wire in_rows = running && y < v[15:0];
  wire de = in_rows && x < h[15:0];
  wire reading = in_rows && showing;
  wire takes = de && showing && owing && valid;
  wire last_part = part + 5'd1 == PARTS[4:0];
  assign pop = reading ? takes && last_part : owing && valid;

  always @(posedge clock) begin
    x <= line_ends ? 16'd0 : x + 16'd1;
    if (line_ends) y <= y + 16'd1;
    if (takes) part <= last_part ? 5'd0 : part + 5'd1;
    if (pop && last) owing <= 1'b0;
    if (de && !takes) underrun <= 1'b1;
    if (!asked && !owing && !reading) {asked, request} <= {1'b1, !request};

    if (refresh_ends) {x, y, part, showing} <= 0;
    if (refresh_ends && asked && answer == request) begin
      asked <= 1'b0;
      {running, showing, owing} <= {3{go}};
      {h, v, blank, sync_bits} <= {new_h, new_v, new_blank, new_sync_bits};
      if (h[63:48] != new_h[63:48] || v[63:48] != new_v[63:48]) mode_toggle <= !mode_toggle;
      if (!running) {allowed, underrun} <= 2'b10;
    end
    if (!powered) allowed <= 1'b0;
    if (reset) {h, v, running, allowed, asked, request, showing, owing, mode_toggle, underrun} <= 0;
  end

  reg [GROUP_BITS-1:0] pixels;
  reg [WORD_BITS-1:0] blanking;
  reg is_pixel, is_on;
  wire in_hsync = x >= h[31:16] && x < h[47:32];
  wire in_vsync = y >= v[31:16] && y < v[47:32];

  integer i;
  always @(posedge clock) begin
    for (i = 0; i < PARTS; i = i + 1)
    if (takes && part == i[4:0]) pixels <= data[i*GROUP_BITS+:GROUP_BITS];
    blanking <= 0;
    for (i = 0; i < 7 * LANES; i = i + 1)
    blanking[i] <= blank[i] ^ (in_hsync && sync_bits[7:0] == i[7:0]) ^
                              (in_vsync && sync_bits[15:8] == i[7:0]);
    {is_pixel, is_on} <= {de, running && allowed};

    words  <= is_pixel ? pixels : {PORTS{blanking}};
    enable <= is_on;
    if (reset) {is_on, enable} <= 0;
  end
endmodule
