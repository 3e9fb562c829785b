# SPDX-License-Identifier: LGPL-2.1-or-later
# For builds without meta-oe, or with one that is too old to have Highway.
SUMMARY = "Portable SIMD for C++"
HOMEPAGE = "https://github.com/google/highway"
SECTION = "libs"
LICENSE = "Apache-2.0"
LIC_FILES_CHKSUM = "file://LICENSE;md5=2b42edef8fa55315f34f2370b4715ca9"

# destsuffix puts it where every release looks for it. No value of S suits all releases.
SRC_URI = "git://github.com/google/highway.git;protocol=https;branch=master;destsuffix=${BP}"
SRCREV = "457c891775a7397bdb0376bb1031e6e027af1c48"

inherit cmake

# Only the core, as a static library. RVV would add the vector extension to every RISC-V build.
EXTRA_OECMAKE = " \
    -DHWY_CMAKE_RVV=OFF \
    -DHWY_ENABLE_CONTRIB=OFF \
    -DHWY_ENABLE_EXAMPLES=OFF \
    -DHWY_ENABLE_TESTS=OFF \
"
# GCC needs this for Highway's half floats, and Clang does not know it.
CXXFLAGS:append:arm = "${@'' if 'clang' in d.getVar('CXX') else ' -mfp16-format=ieee'}"

# highway-dev depends on this package.
ALLOW_EMPTY:${PN} = "1"
