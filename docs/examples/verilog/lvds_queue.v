// SPDX-License-Identifier: LGPL-2.1-or-later
// Decides which of the store's eight slots each refresh shows, and when a record may come in.
//
//   shown        filling          the slots, as a ring
//     |  waiting    |
//     v  v  v       v
//   [ 5  6  7       0  1  2  3  4 ]
//
// It counts refreshes for itself: `horizon` is the last that the host has sent, and `current` the
// last that the raster has asked for. If the host is late, the picture is repeated and both wait.
module lvds_queue #(
    parameter MODE_BITS = 8
) (
    input wire clock,
    input wire reset,
    input wire powered,  // without it the records are thrown away
    input wire finish,   // as a stop record

    // A header; see lvds_records.
    input  wire                 offer,
    input  wire [          7:0] kind,
    input  wire [         15:0] refresh,
    input  wire [          7:0] lead,
    input  wire [MODE_BITS-1:0] new_mode,
    input  wire                 fits,      // this design can show such a picture
    input  wire                 fresh,
    output wire                 done,
    output wire                 keep,
    output wire                 refusing,  // a picture that does not fit holds the stream up
    output reg  [          2:0] filling,

    // To the store's reader.
    output reg        fetch,
    output reg  [2:0] fetch_slot,
    input  wire       fetched,     // its FIFO is as full as it gets

    // The raster asks for a refresh by making `request` differ from `answer`.
    input  wire                 request,
    output reg                  answer,
    output reg                  go,       // else the link stops
    output reg  [MODE_BITS-1:0] mode,
    input  wire                 link_on,
    output wire                 late      // a refresh is repeated because no record has come
);
  localparam [7:0] PICTURE = 8'd1, SHOW = 8'd2, STOP = 8'd3;
  localparam [15:0] LONGEST_STEP = 16'd16;
  localparam [7:0] MOST_LEAD = 8'd6;

  reg [MODE_BITS-1:0] modes[0:7];
  reg [5:0] due[0:7];
  reg [2:0] shown;
  reg [5:0] horizon, current;
  reg [15:0] last_refresh;
  reg entered;  // the header on offer has had its effect
  reg ending, fetching;

  wire [2:0] next = shown + 3'd1;
  wire [5:0] backlog = horizon - current;
  wire idle = !go && backlog == 0;
  wire open = powered && !ending;

  // Refreshes that are missing are made up for, and one that comes twice counts once.
  wire [15:0] ahead = refresh - last_refresh;
  wire [5:0] step = !idle && ahead != 0 && ahead <= LONGEST_STEP ? ahead[5:0] : 6'd1;
  wire enters = offer && kind == SHOW && !entered && open && (fresh || (!idle && ahead != 0));
  wire within_lead = {2'd0, backlog} <= lead && {2'd0, backlog} <= MOST_LEAD;

  assign keep = kind == PICTURE && open && fits && filling != shown;
  assign refusing = offer && kind == PICTURE && !fits;
  assign done = offer && (kind == PICTURE ? keep || !powered :
                          kind == SHOW ? entered && within_lead :
                          kind != STOP || (entered && idle && !link_on));

  wire asked = request != answer && !fetching;
  wire advances = asked && powered && backlog != 0;
  wire [2:0] slot = advances && next != filling && due[next] == current + 6'd1 ? next : shown;
  assign late = asked && go && open && backlog == 0;

  always @(posedge clock) begin
    entered <= offer && !done;
    if (done && keep) modes[filling] <= new_mode;
    if (enters) begin
      horizon <= horizon + step;
      last_refresh <= refresh;
    end
    if (enters && fresh) begin
      due[filling] <= horizon + step;
      filling <= filling + 3'd1;
    end
    ending <= !idle && (ending || finish || !powered || (offer && kind == STOP));

    fetch <= advances || late;
    if (advances || late) begin
      if (advances) current <= current + 6'd1;
      shown <= slot;
      fetch_slot <= slot;
      mode <= modes[slot];
      {go, fetching} <= 2'b11;
    end else if (asked && go) begin
      go <= 1'b0;
      answer <= request;
    end else if (fetching && !fetch && fetched) begin
      fetching <= 1'b0;
      answer <= request;
    end

    if (!powered) begin
      horizon <= current;
      shown <= filling - 3'd1;
    end
    if (reset) begin
      {horizon, current, entered, ending, fetch, fetching, answer, go, shown} <= 0;
      filling <= 3'd1;
    end
  end
endmodule
