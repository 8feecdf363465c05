/* From signed columns of 32 bits to limbs, a strip at a time. */
#pragma once

#include "vector.h"

enum { STRIP = 256 };

/* Limb i is lows[i] + highs[i], and highs[0] is carried in from the strip before. */
typedef struct {
    _Alignas(64) limb lows[STRIP], highs[STRIP + LANES];
} Strip;

/* The limbs from i on are even + 2^32·odd, with both below 2^62 in size. */
INLINE void set_columns(Strip *strip, size_t i, signed_vec even, signed_vec odd) {
    odd += even >> 32;
    *(limb_vec *)&strip->lows[i] = ((limb_vec)even & 0xffffffff) | (limb_vec)odd << 32;
    *(unaligned_limb_vec *)&strip->highs[i + 1] = (limb_vec)(odd >> 32);
}

/* A sum can carry on only if it changes the top bit of its low, which is rare. */
INLINE void carry_strip(limb *limbs, Strip *strip, size_t count) {
    limb_vec changes = {0};
    for (size_t i = 0; i + LANES <= count; i += LANES) {
        limb_vec low = *(limb_vec *)&strip->lows[i], sum = low + *(limb_vec *)&strip->highs[i];
        *(unaligned_limb_vec *)(limbs + i) = sum;
        changes |= sum ^ low;
    }
    limb any = 0;
    UNROLLED for (int lane = 0; lane < LANES; lane++) any |= changes[lane];
    size_t i = any >> 63 ? 0 : count / LANES * LANES;
    int64_t carry = (int64_t)strip->highs[i];
    for (; i < count; i++) {
        bool overflow = __builtin_add_overflow(strip->lows[i], (limb)carry, &limbs[i]);
        carry = (int64_t)strip->highs[i + 1] + (carry >> 63) + overflow;
    }
    strip->highs[0] = (limb)carry;
}
