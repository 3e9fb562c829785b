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

# Pixels that come split, as the six bits of each colour for lanes 0 to 2 and then the three pairs.
# It serves both mappings, which differ only in which bits those are.

.function lvds_orc_pack_split24
.dest 4 words uint32_t
.source 4 pixels uint32_t
.param 4 control
.param 4 pairs
.temp 4 pixel
.temp 4 word

loadl pixel, pixels
andl word, pixel, pairs
xorl pixel, pixel, word
shll word, word, 3
orl word, word, pixel
orl words, word, control

# The same for five lanes. The pair that belongs in the word's upper half waits where HS and VS go.

.function lvds_orc_pack_split30
.dest 8 words uint64_t
.source 4 pixels uint32_t
.param 4 control
.param 4 pair
.temp 4 low
.temp 4 high

loadl low, pixels
andl high, low, pair
xorl low, low, high
orl low, low, control
shrul high, high, 18
mergelq words, low, high
