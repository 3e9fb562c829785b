// Compiles the file named by HWY_TARGET_INCLUDE once for each instruction set. Kernels include this
// in place of <hwy/foreach_target.h>.
#pragma once

#include <hwy/detect_targets.h>

#define LVDS_EACH_TARGET

// Each target costs build time. SSE4 adds little to SSSE3, which more CPUs have, and no board has
// AVX-512, whose bits are those under AVX2's. A file that needs them defines LVDS_ALL_X86_TARGETS.
#if HWY_ARCH_X86 && !defined(LVDS_ALL_X86_TARGETS)
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS ((HWY_AVX2 - 1) | HWY_SSE4)
#endif

// Highway would not choose NEON on a Cortex-A9: it wants VFPv4 with it, for fused multiply-adds and
// half floats, and its later versions want NEON in the compiler's flags too. The kernels use
// neither feature, so an ARMv7 build whose flags lack NEON adds it here, and simd-inl.h asks Linux.
#if HWY_ARCH_ARM_V7 && defined(__ARM_PCS_VFP) && !defined(__ARM_NEON) && \
    HWY_COMPILER_GCC_ACTUAL && __ARM_ARCH >= 7
#undef HWY_TARGETS
#ifdef HWY_NEON_WITHOUT_AES
#define HWY_TARGETS (HWY_NEON_WITHOUT_AES | HWY_STATIC_TARGET)
#define LVDS_OPTIONAL_NEON N_NEON_WITHOUT_AES
#else
#define HWY_TARGETS (HWY_NEON | HWY_STATIC_TARGET)
#define LVDS_OPTIONAL_NEON N_NEON
#endif
#endif

#include <hwy/foreach_target.h>
