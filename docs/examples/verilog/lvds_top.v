// SPDX-License-Identifier: LGPL-2.1-or-later
// A reference design for lvdssink's framing=framed, from the buses to the panel's connector.
//
//   AXI-Stream -> records -> store_writer -> AXI4 memory -> store_reader -> raster -> tx -> lanes
//                    '-------------------> queue <----------------------------'
//   AXI4-Lite  -> registers -> power -> pins
module lvds_top #(
    parameter LANES = 4,  // 3, 4 or 5, for bit-depth 6, 8 or 10
    parameter PORTS = 1,  // 1, 2 or 4
    parameter PIXEL_HZ = 74_250_000,  // of one port, as clock-mhz in the board file
    parameter CLOCK_HZ = 125_000_000,
    parameter DATA_BITS = 128,  // of the stream and the memory: 64 to 512, and a word for each port
    parameter [31:0] BASE_ADDRESS = 0,  // of eight slots; both are multiples of 4096
    parameter [31:0] SLOT_BYTES = 32'h0100_0000,
    parameter FIFO_BITS = 9,  // 2 ** FIFO_BITS beats, at least 64, are read ahead of the raster
    parameter SWITCHES_VDD = 1,  // 0 if pins[0] is not what gives the panel power
    parameter SILENCE_MS = 2500,  // over the 2 s after which the host gives up by itself
    parameter LAMP_TO_DATA_OFF_MS = 200,  // the profile's backlight-to-data-off-ms
    parameter DATA_OFF_TO_VDD_OFF_MS = 0
) (
    input wire clock,  // of all three buses
    input wire reset,  // synchronous to it; at least eight cycles of the slowest clock
    input wire pixel_clock,
    input wire bit_clock,  // seven times pixel_clock, from the same PLL

    // Every write of the sink is whole beats, so tkeep and tlast are not needed.
    input  wire [DATA_BITS-1:0] s_axis_tdata,
    input  wire                 s_axis_tvalid,
    output wire                 s_axis_tready,

    output wire [           31:0] m_axi_awaddr,
    output wire [            7:0] m_axi_awlen,
    output wire [            2:0] m_axi_awsize,
    output wire [            1:0] m_axi_awburst,
    output wire                   m_axi_awvalid,
    input  wire                   m_axi_awready,
    output wire [  DATA_BITS-1:0] m_axi_wdata,
    output wire [DATA_BITS/8-1:0] m_axi_wstrb,
    output wire                   m_axi_wlast,
    output wire                   m_axi_wvalid,
    input  wire                   m_axi_wready,
    input  wire [            1:0] m_axi_bresp,
    input  wire                   m_axi_bvalid,
    output wire                   m_axi_bready,
    output wire [           31:0] m_axi_araddr,
    output wire [            7:0] m_axi_arlen,
    output wire [            2:0] m_axi_arsize,
    output wire [            1:0] m_axi_arburst,
    output wire                   m_axi_arvalid,
    input  wire                   m_axi_arready,
    input  wire [  DATA_BITS-1:0] m_axi_rdata,
    input  wire [            1:0] m_axi_rresp,
    input  wire                   m_axi_rlast,
    input  wire                   m_axi_rvalid,
    output wire                   m_axi_rready,

    input  wire [11:0] s_axil_awaddr,
    input  wire        s_axil_awvalid,
    output wire        s_axil_awready,
    input  wire [31:0] s_axil_wdata,
    input  wire [ 3:0] s_axil_wstrb,
    input  wire        s_axil_wvalid,
    output wire        s_axil_wready,
    output wire [ 1:0] s_axil_bresp,
    output wire        s_axil_bvalid,
    input  wire        s_axil_bready,
    input  wire [11:0] s_axil_araddr,
    input  wire        s_axil_arvalid,
    output wire        s_axil_arready,
    output wire [31:0] s_axil_rdata,
    output wire [ 1:0] s_axil_rresp,
    output wire        s_axil_rvalid,
    input  wire        s_axil_rready,

    output wire [15:0] pins,         // high is on; lvds_power has their order
    input  wire        lamp_status,

    output wire [PORTS*LANES-1:0] lanes,       // lane n of port p is bit p * LANES + n
    output wire                   clock_lane,
    output wire                   drive        // the enable of the LVDS buffers
);
  localparam WORD_BITS = LANES == 5 ? 64 : 32;
  localparam BURST_BITS = 5;
  localparam BEAT_SHIFT = $clog2(DATA_BITS / 8);
  localparam BURST_SHIFT = BEAT_SHIFT + BURST_BITS;
  localparam COUNT_BITS = 32 - BURST_SHIFT;
  localparam MODE_BITS = COUNT_BITS + 16 + 7 * LANES + 128;
  localparam [7:0] LENGTH = (1 << BURST_BITS) - 1;

  // A header's four lengths, as the places where each ends.
  function [63:0] places(input [63:0] axis);
    begin
      places[15:0]  = axis[15:0];
      places[31:16] = places[15:0] + axis[31:16];
      places[47:32] = places[31:16] + axis[47:32];
      places[63:48] = places[47:32] + axis[63:48] - 16'd1;
    end
  endfunction

  function [31:0] address_of(input [2:0] slot);
    address_of = BASE_ADDRESS + SLOT_BYTES * slot;
  endfunction

  wire [511:0] header;
  wire [31:0] bytes = header[191:160];
  wire [31:0] clock_hz = header[223:192];
  wire [COUNT_BITS-1:0] new_bursts =
      bytes[31:BURST_SHIFT] + {{COUNT_BITS - 1{1'b0}}, bytes[BURST_SHIFT-1:0] != 0};

  // The header is steady while its CRC is worked out, so these have time.
  reg fits;
  reg [MODE_BITS-1:0] new_mode;
  always @(posedge clock) begin
    fits <= header[87:80] == PORTS[7:0] && header[95:88] == LANES[7:0] &&
        bytes != 0 && bytes[5:0] == 0 && bytes <= SLOT_BYTES &&
        clock_hz >= PIXEL_HZ - PIXEL_HZ / 200 && clock_hz <= PIXEL_HZ + PIXEL_HZ / 200;
    new_mode <= {
      new_bursts, header[255:240], header[384+:7*LANES], places(header[383:320]), places(header[319:256])
    };
  end

  wire push, filling, has_room, is_idle, offer, fresh, done, keep, dropped;
  lvds_records #(DATA_BITS) records (
      .clock(clock), .reset(reset),
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .push(push), .filling(filling), .store_has_room(has_room), .store_is_idle(is_idle),
      .header(header), .offer(offer), .fresh(fresh), .done(done), .keep(keep), .dropped(dropped)
  );

  // Each signal that crosses between the clocks has the other's name before it there.
  wire request, answer, go, powered, enable, mode_toggle, underrun;
  wire bus_request, link_on, bus_mode_toggle, bus_underrun, bus_lamp_status;
  wire pixel_reset, pixel_answer, pixel_powered;
  reg steady_powered;
  always @(posedge clock) steady_powered <= powered;
  lvds_sync #(5) to_bus (
      clock, {request, enable, mode_toggle, underrun, lamp_status},
      {bus_request, link_on, bus_mode_toggle, bus_underrun, bus_lamp_status}
  );
  lvds_sync #(3) to_pixels (
      pixel_clock, {reset, answer, steady_powered}, {pixel_reset, pixel_answer, pixel_powered}
  );

  wire finish, refusing, fetch, fetched, late;
  wire [2:0] write_slot, read_slot;
  wire [COUNT_BITS-1:0] bursts;
  wire [15:0] sync_bits;
  wire [7*LANES-1:0] blank;
  wire [63:0] h, v;
  lvds_queue #(MODE_BITS) queue (
      .clock(clock), .reset(reset), .powered(powered), .finish(finish),
      .offer(offer), .kind(header[79:72]), .refresh(header[111:96]), .lead(header[231:224]),
      .new_mode(new_mode), .fits(fits), .fresh(fresh), .done(done), .keep(keep),
      .refusing(refusing), .filling(write_slot),
      .fetch(fetch), .fetch_slot(read_slot), .fetched(fetched),
      .request(bus_request), .answer(answer), .go(go), .mode({bursts, sync_bits, blank, v, h}),
      .link_on(link_on), .late(late)
  );

  assign {m_axi_awlen, m_axi_awsize, m_axi_awburst} = {LENGTH, BEAT_SHIFT[2:0], 2'b01};
  assign {m_axi_arlen, m_axi_arsize, m_axi_arburst} = {LENGTH, BEAT_SHIFT[2:0], 2'b01};
  assign m_axi_wstrb = {DATA_BITS / 8{1'b1}};
  assign {m_axi_bready, m_axi_rready} = 2'b11;

  lvds_store_writer #(DATA_BITS, BURST_BITS) writer (
      .clock(clock), .reset(reset), .start(done && keep), .address(address_of(write_slot)),
      .filling(filling), .push(push), .data(s_axis_tdata), .has_room(has_room), .is_idle(is_idle),
      .awaddr(m_axi_awaddr), .awvalid(m_axi_awvalid), .awready(m_axi_awready),
      .wdata(m_axi_wdata), .wlast(m_axi_wlast), .wvalid(m_axi_wvalid), .wready(m_axi_wready),
      .bvalid(m_axi_bvalid)
  );

  wire pop, valid, last;
  wire [DATA_BITS-1:0] data;
  lvds_store_reader #(DATA_BITS, BURST_BITS, COUNT_BITS, FIFO_BITS) reader (
      .clock(clock), .reset(reset),
      .start(fetch), .address(address_of(read_slot)), .bursts(bursts), .fetched(fetched),
      .araddr(m_axi_araddr), .arvalid(m_axi_arvalid), .arready(m_axi_arready),
      .rdata(m_axi_rdata), .rlast(m_axi_rlast), .rvalid(m_axi_rvalid),
      .pixel_clock(pixel_clock), .pixel_reset(pixel_reset),
      .pop(pop), .valid(valid), .data(data), .last(last)
  );

  wire [PORTS*WORD_BITS-1:0] words;
  lvds_raster #(LANES, PORTS, DATA_BITS) raster (
      .clock(pixel_clock), .reset(pixel_reset), .powered(pixel_powered),
      .request(request), .answer(pixel_answer), .go(go),
      .new_h(h), .new_v(v), .new_blank(blank), .new_sync_bits(sync_bits),
      .pop(pop), .valid(valid), .data(data), .last(last),
      .words(words), .enable(enable), .mode_toggle(mode_toggle), .underrun(underrun)
  );

  // On a real part, its 7:1 serializers take `words` and `enable` on pixel_clock in place of this.
  wire unused_ready, unused_underrun;
  lvds_tx #(.LANES(LANES), .PORTS(PORTS)) transmitter (
      .bit_clock(bit_clock), .reset(pixel_reset), .enable(enable),
      .words(words), .valid(1'b1), .ready(unused_ready),
      .lanes(lanes), .clock_lane(clock_lane), .drive(drive), .underrun(unused_underrun)
  );

  wire [15:0] wanted;
  wire forget, tripped;
  lvds_power #(
      CLOCK_HZ, SWITCHES_VDD, SILENCE_MS, LAMP_TO_DATA_OFF_MS, DATA_OFF_TO_VDD_OFF_MS
  ) power (
      .clock(clock), .reset(reset), .wanted(wanted), .forget(forget), .pins(pins),
      .tripped(tripped), .heard(done), .refusing(refusing), .link_on(link_on),
      .mode_toggle(bus_mode_toggle), .powered(powered), .finish(finish)
  );

  reg refused, memory_error;
  always @(posedge clock) begin
    refused <= !reset && (refusing || (refused && !(done && keep)));
    memory_error <= !reset &&
        (memory_error || (m_axi_bvalid && m_axi_bresp != 0) || (m_axi_rvalid && m_axi_rresp != 0));
  end

  assign {s_axil_bresp, s_axil_rresp} = 0;
  lvds_registers registers (
      .clock(clock), .reset(reset),
      .awaddr(s_axil_awaddr), .awvalid(s_axil_awvalid), .awready(s_axil_awready),
      .wdata(s_axil_wdata), .wstrb(s_axil_wstrb), .wvalid(s_axil_wvalid), .wready(s_axil_wready),
      .bvalid(s_axil_bvalid), .bready(s_axil_bready),
      .araddr(s_axil_araddr), .arvalid(s_axil_arvalid), .arready(s_axil_arready),
      .rdata(s_axil_rdata), .rvalid(s_axil_rvalid), .rready(s_axil_rready),
      .wanted(wanted), .forget(forget),
      .status({memory_error, refused, tripped, bus_underrun, link_on}),
      .late(late), .dropped(done && dropped), .lamp_status(bus_lamp_status)
  );

  wire unused = &{1'b0, header[511:384+7*LANES], header[239:232], header[159:112], header[71:0]};
endmodule
