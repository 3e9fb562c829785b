// SPDX-License-Identifier: LGPL-2.1-or-later
// Compiled by tests/fpga/run, beside the model that Verilator has made with the same macros.
#include "design.h"

#include <cstring>

#include "Vlvds_top.h"

namespace lvds::test {
namespace {

class Model : public Design {
 public:
  Model() { top_.s_axil_wstrb = 15, top_.s_axil_bready = top_.s_axil_rready = 1; }

  [[nodiscard]] Parameters parameters() const override {
    return {LANES, PORTS, DATA_BITS / 8, PIXEL_HZ, CLOCK_HZ};
  }

  void drive(const BusInputs& in, BusOutputs& out) override {
    top_.reset = in.reset;
    std::memcpy(&top_.s_axis_tdata, in.tdata.data(), DATA_BITS / 8);
    top_.s_axis_tvalid = in.tvalid;
    top_.m_axi_awready = in.awready;
    top_.m_axi_wready = in.wready;
    top_.m_axi_bvalid = in.bvalid;
    top_.m_axi_arready = in.arready;
    std::memcpy(&top_.m_axi_rdata, in.rdata.data(), DATA_BITS / 8);
    top_.m_axi_rlast = in.rlast;
    top_.m_axi_rvalid = in.rvalid;
    top_.s_axil_awaddr = top_.s_axil_araddr = in.register_address;
    top_.s_axil_wdata = in.register_data;
    top_.s_axil_awvalid = top_.s_axil_wvalid = in.register_write;
    top_.s_axil_arvalid = in.register_read;
    lower_clocks();

    out.tready = top_.s_axis_tready;
    out.aw = {top_.m_axi_awvalid != 0, top_.m_axi_awaddr, top_.m_axi_awlen + 1,
              1 << top_.m_axi_awsize};
    std::memcpy(out.wdata.data(), &top_.m_axi_wdata, DATA_BITS / 8);
    out.wlast = top_.m_axi_wlast;
    out.wvalid = top_.m_axi_wvalid;
    out.ar = {top_.m_axi_arvalid != 0, top_.m_axi_araddr, top_.m_axi_arlen + 1,
              1 << top_.m_axi_arsize};
    out.register_written = top_.s_axil_awready && top_.s_axil_wready;
    out.register_asked = top_.s_axil_arready;
    out.register_valid = top_.s_axil_rvalid;
    out.register_data = top_.s_axil_rdata;
  }

  Wires tick(bool bus, bool pixel) override {
    if (top_.bit_clock) lower_clocks();
    top_.bit_clock = 1;
    top_.clock = bus;
    top_.pixel_clock = pixel;
    top_.eval();
    // Without `drive` the LVDS buffers are off.
    return {top_.drive ? top_.lanes : 0U, top_.drive && top_.clock_lane, top_.pins};
  }

 private:
  // Registers that have no reset start with noise, as they may on a real part.
  static VerilatedContext* noisy(VerilatedContext& context) {
    context.randReset(2);
    context.randSeed(7);
    context.threads(1);
    return &context;
  }

  void lower_clocks() {
    top_.bit_clock = top_.clock = top_.pixel_clock = 0;
    top_.m_axi_bresp = top_.m_axi_rresp = top_.lamp_status = 0;
    top_.eval();
  }

  VerilatedContext context_;
  Vlvds_top top_{noisy(context_)};
};

}  // namespace
}  // namespace lvds::test

lvds::test::Design* make_design() { return new lvds::test::Model; }
