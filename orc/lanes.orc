# SPDX-License-Identifier: LGPL-2.1-or-later
# Pixels to lane words. docs/wire-format.md has the tables.
#
# Pixels are x:R:G:B words of 8:8:8:8 or 2:10:10:10 bits. Lanes 0 to 2 take six bits of each colour,
# by a shift and a mask each. Lanes 3 and 4 take two bits of each: `pairs` masks the three pairs,
# and one multiplication by `spread` shifts each by its own amount. No two partial products
# overlap, so there is no carry, and a last mask keeps the three that landed in the lane.
#
# Orc allows eight constants a program, so some masks are parameters; pack.cpp has their values.

.function lvds_orc_pack_18
.dest 4 words uint32_t
.source 4 pixels uint32_t
.param 4 control
.param 4 blue_mask
.temp 4 pixel
.temp 4 word
.temp 4 term

loadl pixel, pixels
shrul word, pixel, 18
andl word, word, 0x3f
shrul term, pixel, 4
andl term, term, 0xfc0
orl word, word, term
shll term, pixel, 10
andl term, term, blue_mask
orl word, word, term
orl words, word, control

.function lvds_orc_pack_rsds
.dest 4 words uint32_t
.source 4 pixels uint32_t
.source 4 control uint32_t
.param 4 blue_mask
.temp 4 pixel
.temp 4 word
.temp 4 term

loadl pixel, pixels
shrul word, pixel, 18
andl word, word, 0x3f
shrul term, pixel, 4
andl term, term, 0xfc0
orl word, word, term
shll term, pixel, 10
andl term, term, blue_mask
orl word, word, term
orl words, word, control

# The commonest mapping. A second multiplication lifts blue over green, and one shift serves both.
.function lvds_orc_pack_vesa24
.dest 4 words uint32_t
.source 4 pixels uint32_t
.param 4 control
.param 4 pairs
.param 4 spread
.temp 4 pixel
.temp 4 word
.temp 4 term

loadl pixel, pixels
andl word, pixel, 0x3f3f
mulll word, word, 0x4001
andl word, word, 0xfff00
andl term, pixel, pairs
mulll term, term, spread
andl term, term, 0x1f800000
orl word, word, term
shrul word, word, 2
shrul pixel, pixel, 16
andl pixel, pixel, 0x3f
orl word, word, pixel
orl words, word, control

.function lvds_orc_pack_jeida24
.dest 4 words uint32_t
.source 4 pixels uint32_t
.param 4 control
.param 4 blue_mask
.param 4 pairs
.param 4 spread
.temp 4 pixel
.temp 4 word
.temp 4 term

loadl pixel, pixels
shrul word, pixel, 18
andl word, word, 0x3f
shrul term, pixel, 4
andl term, term, 0xfc0
orl word, word, term
shll term, pixel, 10
andl term, term, blue_mask
orl word, word, term
andl term, pixel, pairs
mulll term, term, spread
andl term, term, 0x7e00000
orl word, word, term
orl words, word, control

# A program runs at the width of its widest variable. So the low halves of five-lane words are made
# four at a time, and only the joins, which add blue's last pair, run two at a time.

.function lvds_orc_pack_vesa30_low
.dest 4 words uint32_t
.source 4 pixels uint32_t
.param 4 control
.param 4 blue_mask
.param 4 pairs
.param 4 spread
.param 4 lane4_pairs
.param 4 lane4_spread
.param 4 lane4_mask
.temp 4 pixel
.temp 4 word
.temp 4 term

loadl pixel, pixels
shrul word, pixel, 20
andl word, word, 0x3f
shrul term, pixel, 4
andl term, term, 0xfc0
orl word, word, term
shll term, pixel, 12
andl term, term, blue_mask
orl word, word, term
shrul term, pixel, 5
andl term, term, pairs
mulll term, term, spread
andl term, term, 0x7e00000
orl word, word, term
andl term, pixel, lane4_pairs
mulll term, term, lane4_spread
andl term, term, lane4_mask
orl word, word, term
orl words, word, control

.function lvds_orc_pack_jeida30_low
.dest 4 words uint32_t
.source 4 pixels uint32_t
.param 4 control
.param 4 blue_mask
.param 4 pairs
.param 4 spread
.param 4 lane4_pairs
.param 4 lane4_spread
.param 4 lane4_mask
.temp 4 pixel
.temp 4 word
.temp 4 term

loadl pixel, pixels
shrul word, pixel, 24
andl word, word, 0x3f
shrul term, pixel, 8
andl term, term, 0xfc0
orl word, word, term
shll term, pixel, 8
andl term, term, blue_mask
orl word, word, term
shrul term, pixel, 1
andl term, term, pairs
mulll term, term, spread
andl term, term, 0x7e00000
orl word, word, term
andl term, pixel, lane4_pairs
mulll term, term, lane4_spread
andl term, term, lane4_mask
orl word, word, term
orl words, word, control

.function lvds_orc_join_vesa30
.dest 8 words uint64_t
.source 4 low uint32_t
.source 4 pixels uint32_t
.temp 4 high

shrul high, pixels, 8
andl high, high, 3
mergelq words, low, high

.function lvds_orc_join_jeida30
.dest 8 words uint64_t
.source 4 low uint32_t
.source 4 pixels uint32_t
.temp 4 high

andl high, pixels, 3
mergelq words, low, high

# From a row of bytes for each colour to a row for each byte of the word, in place: sixteen pixels a
# step, where the programs above make four. Each variable holds two pixels. A shift of bytes drops
# the bits that leave, which costs x86 a mask, so where a mask follows anyway the shift is of both.
# An average of two terms that share no bit is an or and a shift in one. Orc keeps the order
# of the lines, so the four bytes' steps take turns: an in-order core then seldom waits for a result.
#
#            red's row                green's row               blue's row                top
#   VESA     G1 G0 R5 R4 R3 R2 R1 R0  B3 B2 B1 B0 G5 G4 G3 G2   G6 R7 R6 DE VS HS B5 B4   B7 B6 G7
#   JEIDA    G3 G2 R7 R6 R5 R4 R3 R2  B5 B4 B3 B2 G7 G6 G5 G4   G0 R1 R0 DE VS HS B7 B6   B1 B0 G1
#   6 bits   as JEIDA                 as JEIDA                  0  0  0  DE VS HS B7 B6   0

.function lvds_orc_pack_18_bytes
.dest 2 red uint16_t
.dest 2 green uint16_t
.dest 2 blue uint16_t
.dest 2 top uint16_t
.param 2 control
.param 2 bits_7_6
.param 2 bits_7_4
.temp 2 r
.temp 2 g
.temp 2 b
.temp 2 first
.temp 2 third

loadw g, green
loadw b, blue
loadw r, red
shlw first, g, 4
x2 shrub third, b, 6
shlw b, b, 2
x2 shrub r, r, 2
andw first, first, bits_7_6
x2 shrub g, g, 4
andw b, b, bits_7_4
orw third, third, control
orw first, first, r
orw g, g, b
storew top, 0
storew blue, third
storew red, first
storew green, g

.function lvds_orc_pack_vesa24_bytes
.dest 2 red uint16_t
.dest 2 green uint16_t
.dest 2 blue uint16_t
.dest 2 top uint16_t
.param 2 doubled_control
.param 2 bits_7_6
.param 2 bits_3_0
.param 2 bits_2_1
.param 2 bit_6
.temp 2 r
.temp 2 g
.temp 2 b
.temp 2 first
.temp 2 third
.temp 2 fourth
.temp 2 term
.temp 2 other

loadw r, red
loadw g, green
loadw b, blue
andw third, r, bits_7_6
x2 shlb first, g, 6
shruw term, b, 3
xorw r, r, third
andw other, g, bit_6
andw term, term, bits_2_1
orw first, first, r
shruw fourth, b, 5
orw term, term, doubled_control
addw other, other, other
storew red, first
andw fourth, fourth, bits_2_1
x2 avgub third, third, term
x2 shrub term, g, 7
shruw g, g, 2
x2 shlb b, b, 4
orw third, third, other
orw fourth, fourth, term
andw g, g, bits_3_0
storew blue, third
orw g, g, b
storew top, fourth
storew green, g

.function lvds_orc_pack_jeida24_bytes
.dest 2 red uint16_t
.dest 2 green uint16_t
.dest 2 blue uint16_t
.dest 2 top uint16_t
.param 2 control
.param 2 bits_7_6
.param 2 bits_7_4
.param 2 bits_3_2
.param 2 bits_1_0
.param 2 bit_1
.temp 2 r
.temp 2 g
.temp 2 b
.temp 2 first
.temp 2 third
.temp 2 fourth
.temp 2 term
.temp 2 other

loadw r, red
loadw g, green
loadw b, blue
andw third, r, bits_1_0
shlw first, g, 4
x2 shrub other, b, 6
x2 shrub r, r, 2
shlw third, third, 5
andw first, first, bits_7_6
orw other, other, control
x2 shlb term, g, 7
shlw b, b, 2
orw first, first, r
orw third, third, other
andw fourth, g, bit_1
x2 shrub g, g, 4
storew red, first
andw other, b, bits_3_2
andw b, b, bits_7_4
orw third, third, term
x2 avgub fourth, fourth, other
orw g, g, b
storew blue, third
storew top, fourth
storew green, g
