// SPDX-License-Identifier: LGPL-2.1-or-later
// Feeds a capture to lvds_tx, and writes a line for each bit time: the clock lane, a space, and
// the lanes from the last down to lane 0 of port 0.
//
//   +capture=FILE  +bits=FILE  +stall=N (hold back the words of clock N for one clock)
module bench;
  parameter LANES = 4;
  parameter PORTS = 1;
  localparam BYTES = PORTS * (LANES == 5 ? 8 : 4);

  reg bit_clock = 1'b0;
  reg reset = 1'b1;
  reg valid = 1'b0;
  reg [8*BYTES-1:0] words;
  wire ready, clock_lane, underrun;
  wire [PORTS*LANES-1:0] lanes;

  lvds_tx #(
      .LANES(LANES),
      .PORTS(PORTS)
  ) transmitter (
      .bit_clock(bit_clock),
      .reset(reset),
      .enable(1'b1),
      .words(words),
      .valid(valid),
      .ready(ready),
      .lanes(lanes),
      .clock_lane(clock_lane),
      .drive(),
      .underrun(underrun)
  );

  reg [8*1024-1:0] path;
  reg [8*BYTES-1:0] read;
  integer capture = 0, bits = 0, clocks = 0, stall, i;

  task tick;
    begin
      #1 bit_clock = 1'b1;
      #1 bit_clock = 1'b0;
    end
  endtask

  task send(input has_words);
    begin
      valid = has_words;
      #1;
      if (!ready) $display("The transmitter is out of step at clock %0d.", clocks);
      repeat (7) begin
        tick;
        valid = 1'b0;
        $fdisplay(bits, "%b %b", clock_lane, lanes);
      end
    end
  endtask

  initial begin
    if ($value$plusargs("capture=%s", path)) capture = $fopen(path, "rb");
    if (capture != 0) if ($value$plusargs("bits=%s", path)) bits = $fopen(path, "w");
    if (!$value$plusargs("stall=%d", stall)) stall = -1;
    if (bits == 0) begin
      $display("Give +capture=FILE to read and +bits=FILE to write.");
      $stop;
    end else begin
      tick;
      reset = 1'b0;
      while ($fread(read, capture) == BYTES) begin
        // $fread puts the first byte at the top.
        for (i = 0; i < BYTES; i = i + 1) words[8*i+:8] = read[8*(BYTES-1-i)+:8];
        if (clocks == stall) send(1'b0);
        send(1'b1);
        clocks = clocks + 1;
      end
      $display("%0d clocks sent%0s", clocks, underrun ? ", with an underrun" : "");
      $fclose(bits);
    end
  end
endmodule
