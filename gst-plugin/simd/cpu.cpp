// SPDX-License-Identifier: LGPL-2.1-or-later
#include "simd/cpu.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/cpu.cpp"
#include "simd/each_target.h"
#include "simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace lvds::HWY_NAMESPACE {

VectorUnit Describe() { return {hwy::TargetName(HWY_TARGET), kBytes, LVDS_NEON}; }

}  // namespace lvds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lvds {

HWY_EXPORT(Describe);

VectorUnit vector_unit() { return HWY_DYNAMIC_DISPATCH(Describe)(); }

}  // namespace lvds
#endif
