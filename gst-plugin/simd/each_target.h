// SPDX-License-Identifier: LGPL-2.1-or-later
// Compiles the file named by HWY_TARGET_INCLUDE once for each instruction set. Kernels include this
// in place of <hwy/foreach_target.h>.
#pragma once

#include <hwy/detect_compiler_arch.h>

// Highway knows 32-bit ARM only as ARMv7. A build for ARMv8 has the same NEON, and one for ARMv6,
// as for a Raspberry Pi, most often runs on a CPU that has it.
#if defined(__arm__) && defined(__ARM_FP)
#undef HWY_ARCH_ARM_V7
#undef HWY_ARCH_ARM
#define HWY_ARCH_ARM_V7 1
#define HWY_ARCH_ARM 1
#endif

#include <hwy/base.h>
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
// neither feature, so a build whose flags lack NEON adds it here, and simd-inl.h asks Linux.
#if HWY_ARCH_ARM_V7 && defined(__ARM_FP) && !defined(__ARM_NEON) && HWY_COMPILER_GCC_ACTUAL
#undef HWY_TARGETS
#ifdef HWY_NEON_WITHOUT_AES
#define HWY_TARGETS (HWY_NEON_WITHOUT_AES | HWY_STATIC_TARGET)
#define LVDS_OPTIONAL_NEON N_NEON_WITHOUT_AES
#else
#define HWY_TARGETS (HWY_NEON | HWY_STATIC_TARGET)
#define LVDS_OPTIONAL_NEON N_NEON
#endif
#endif

// Highway's own attribute for NEON is an extension of ARMv7, which no other architecture takes.
#if HWY_ARCH_ARM_V7 && HWY_COMPILER_GCC_ACTUAL && __ARM_ARCH != 7
#if __ARM_ARCH < 7
#define LVDS_NEON_TARGET "arch=armv7-a,fpu=neon-vfpv4"
#else
#define LVDS_NEON_TARGET "fpu=crypto-neon-fp-armv8"
#endif
#undef HWY_PUSH_ATTRIBUTES
#define LVDS_TARGET_PRAGMA(text) HWY_PRAGMA(GCC target text)
#define HWY_PUSH_ATTRIBUTES(ignored) \
  HWY_PRAGMA(GCC push_options) LVDS_TARGET_PRAGMA(LVDS_NEON_TARGET)
#endif

#include <hwy/foreach_target.h>
