// SPDX-License-Identifier: LGPL-2.1-or-later
// Stands between the host's pin register and the panel's pins. The host keeps the panel's delays;
// this keeps the order whatever the host does, and takes the panel down when the host is gone.
//
//   RUN --silence, or VDD cleared with the lamp on--> DARK --> FINISH --> CUT --> RUN
//    '--VDD cleared------------------------------------------------------^
module lvds_power #(
    parameter CLOCK_HZ = 125_000_000,
    parameter SWITCHES_VDD = 1,
    parameter SILENCE_MS = 2500,
    parameter LAMP_TO_DATA_OFF_MS = 200,
    parameter DATA_OFF_TO_VDD_OFF_MS = 0
) (
    input wire clock,
    input wire reset,

    input  wire [15:0] wanted,
    output wire        forget,   // clears `wanted`, so that nothing comes back on by itself
    output reg  [15:0] pins,
    output reg         tripped,  // it has taken the panel down since the link last started

    input  wire heard,        // a record has come in
    input  wire refusing,
    input  wire link_on,
    input  wire mode_toggle,
    output wire powered,      // the link may run
    output wire finish        // it is to stop at the end of a refresh
);
  localparam VDD = 0, INVERTER = 1, LAMP = 2, ODSEL = 3, MAPPING = 4, DEPTH = 5;
  localparam [1:0] RUN = 2'd0, DARK = 2'd1, FINISH = 2'd2, CUT = 2'd3;

  // Times are in ticks of 0.1 ms, rounded up. The first tick of a wait may come at once.
  localparam [31:0] TICK_CLOCKS = (CLOCK_HZ + 9999) / 10000;
  localparam [19:0] SILENCE = 20'd10 * SILENCE_MS[19:0];
  localparam [19:0] LAMP_GAP = 20'd10 * LAMP_TO_DATA_OFF_MS[19:0] + 20'd2;
  localparam [19:0] DATA_GAP = 20'd10 * DATA_OFF_TO_VDD_OFF_MS[19:0] + 20'd2;
  // A link whose clock has died never reports that it is off.
  // And the mode that ODSEL waits for may have come before the host could ask for ODSEL.
  localparam [19:0] PATIENCE = 20'd1000;

  reg [1:0] state;
  reg [16:0] divider;
  reg [19:0] silent, waited, link_off;
  reg [9:0] odsel_waited;
  reg mode_seen, was_on, forced;

  wire tick = divider == 0;
  wire has_vdd = wanted[VDD] || SWITCHES_VDD == 0;
  wire is_up = link_on || refusing || wanted[LAMP:VDD] != 0;
  wire has_drained = link_off >= 20'd2 && !link_on;  // the serializers are behind link_on
  wire is_quiet = (link_off >= DATA_GAP && waited >= 20'd2) || waited >= PATIENCE + DATA_GAP;
  wire trips = silent >= SILENCE || (!has_vdd && pins[LAMP]);

  reg [1:0] next;
  always @* begin
    case (state)
      RUN: next = trips ? DARK : !has_vdd && pins[VDD] ? CUT : RUN;
      DARK: next = waited >= LAMP_GAP ? FINISH : DARK;
      FINISH: next = !link_on || waited >= PATIENCE ? CUT : FINISH;
      CUT: next = is_quiet && pins[15:INVERTER] == 0 ? RUN : CUT;
    endcase
  end

  assign powered = state != CUT && (pins[VDD] || SWITCHES_VDD == 0);
  assign finish = state == FINISH;
  assign forget = state == CUT && forced;

  always @(posedge clock) begin
    divider <= tick ? TICK_CLOCKS[16:0] - 17'd1 : divider - 17'd1;
    state <= next;
    waited <= next != state ? 20'd0 : waited + {19'd0, tick};
    silent <= heard || !is_up || state != RUN ? 20'd0 : silent + {19'd0, tick};
    link_off <= link_on ? 20'd0 : link_off + {19'd0, tick && link_off < DATA_GAP};
    odsel_waited <= pins[ODSEL] == wanted[ODSEL] ? 10'd0 : odsel_waited + {9'd0, tick};
    {mode_seen, was_on} <= {mode_toggle, link_on};
    forced <= state == DARK || (forced && state != RUN);
    tripped <= state == DARK || (tripped && (was_on || !link_on));

    pins[LAMP] <= wanted[LAMP] && link_on && next == RUN && state == RUN;
    pins[INVERTER] <= pins[LAMP] ? pins[INVERTER] || wanted[INVERTER] : wanted[INVERTER] && state == RUN;
    if (state == RUN && next == RUN) begin
      pins[VDD] <= wanted[VDD];
      pins[15:DEPTH+1] <= powered ? wanted[15:DEPTH+1] : 0;
      // A running panel must not see these two change, and ODSEL waits for the mode that it is for.
      if (has_drained) pins[DEPTH:MAPPING] <= powered ? wanted[DEPTH:MAPPING] : 0;
      if (has_drained || mode_seen != mode_toggle || odsel_waited >= PATIENCE[9:0])
        pins[ODSEL] <= powered && wanted[ODSEL];
    end
    if (state == CUT && (has_drained || is_quiet)) pins[15:ODSEL] <= 0;
    if (state == CUT && next == RUN) pins[VDD] <= 1'b0;
    if (reset) {state, divider, silent, waited, link_off, odsel_waited, forced, tripped, pins} <= 0;
  end
endmodule
