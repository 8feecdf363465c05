/* The little that the kernel does to integers limb by limb. */
#include <stdlib.h>

#include "kernel.h"

bool integer_allocate(Integer *x, size_t size) {
    *x = (Integer){malloc(most(size, 1) * sizeof(limb)), size, false};
    return x->limbs != NULL;
}

void integer_free(Integer *x) {
    free(x->limbs);
    *x = (Integer){0};
}

void integer_trim(Integer *x) {
    while (x->size && !x->limbs[x->size - 1]) x->size--;
}

void integer_from_signed_limbs(Integer *x) {
    limb *limbs = x->limbs;
    size_t size = x->size;
    x->negative = size && limbs[size - 1] >> 63;
    if (x->negative) {
        size_t i = 0;
        while (!limbs[i]) i++;
        limbs[i] = -limbs[i];
        for (i++; i < size; i++) limbs[i] = ~limbs[i];
    }
    integer_trim(x);
}

void integer_shift_right(Integer *x, size_t bits) {
    if (!bits) return;
    size_t skipped = least(bits / 64, x->size), size = x->size - skipped, shift = bits % 64;
    const limb *from = x->limbs + skipped;
    for (size_t i = 0; i < size; i++) {
        limb above = i + 1 < size ? from[i + 1] : 0;
        x->limbs[i] = from[i] >> shift | above << 1 << (63 - shift);
    }
    x->size = size;
    integer_trim(x);
}

/* Writes `count` digits of value < base^count. Inlined, so that base 10 divides by a constant. */
static inline void write_digits(char *text, size_t count, limb value, unsigned base) {
    for (; count; value /= base) text[--count] = "0123456789abcdefghijklmnopqrstuvwxyz"[value % base];
}

void integer_take_digits(Integer *fraction, unsigned base, size_t places, char *text) {
    limb *limbs = fraction->limbs;
    for (size_t low = 0, count; places; places -= count, text += count) {
        limb factor = 1, whole = 0;
        for (count = 0; count < places && !((unsigned __int128)factor * base >> 64); count++)
            factor *= base;
        while (low < fraction->size && !limbs[low]) low++; /* an even base leaves zeros behind */
        for (size_t i = low, size = fraction->size; i < size; i++) {
            unsigned __int128 product = (unsigned __int128)limbs[i] * factor;
            limb carry = whole;
            whole = (limb)(product >> 64) + __builtin_add_overflow((limb)product, carry, &limbs[i]);
        }
        if (base == 10) write_digits(text, count, whole, 10);
        else write_digits(text, count, whole, base);
    }
    integer_trim(fraction);
}
