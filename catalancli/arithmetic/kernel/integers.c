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

void integer_add_signed(Integer *x, size_t position, const limb *y, size_t size) {
    wide carry = 0;
    for (size_t i = 0; (i < size || carry) && position + i < x->size; i++, carry >>= 64) {
        if (i < size - 1) carry += y[i];
        if (i == size - 1) carry += (int64_t)y[i];
        carry += x->limbs[position + i];
        x->limbs[position + i] = (limb)carry;
    }
}

void add_low_product(limb *sum, size_t size, const Integer *a, const Integer *b) {
    /* Subtracting is adding to the complement. */
    const limb flip = -(limb)(a->negative != b->negative);
    for (size_t i = 0; i < size; i++) sum[i] ^= flip;
    for (size_t i = 0; i < least(size, a->size); i++) {
        unsigned __int128 column = 0;
        for (size_t j = 0; i + j < size; j++, column >>= 64) {
            column += (unsigned __int128)a->limbs[i] * (j < b->size ? b->limbs[j] : 0) + sum[i + j];
            sum[i + j] = (limb)column;
        }
    }
    for (size_t i = 0; i < size; i++) sum[i] ^= flip;
}

void integer_shift_right(Integer *x, size_t bits) {
    const size_t skipped = least(bits / 64, x->size), size = x->size - skipped, shift = bits % 64;
    const limb *from = x->limbs + skipped;
    limb *to = x->limbs;
    for (size_t i = 0; i + 1 < size; i++)
        to[i] = from[i] >> shift | from[i + 1] << 1 << (63 - shift);
    if (size) to[size - 1] = from[size - 1] >> shift;
    x->size = size;
    integer_trim(x);
}

/* Writes `count` digits of value < base^count. Inlined, so that base 10 divides by a constant. */
static inline void write_digits(char *text, size_t count, limb value, unsigned base) {
    for (; count; value /= base)
        text[--count] = "0123456789abcdefghijklmnopqrstuvwxyz"[value % base];
}

void integer_take_digits(Integer *fraction, unsigned base, size_t places, char *text) {
    enum { SWEEP = 3 }; /* factors at a time, whose carries do not wait for each other */
    limb *limbs = fraction->limbs, largest = 1;
    size_t most_places = 0;
    for (; !((unsigned __int128)largest * base >> 64); most_places++) largest *= base;
    for (size_t low = 0; places;) {
        limb factors[SWEEP], wholes[SWEEP] = {0};
        size_t counts[SWEEP];
        for (int k = 0; k < SWEEP; places -= counts[k++]) {
            counts[k] = least(places, most_places);
            factors[k] = largest;
            for (size_t i = counts[k]; i < most_places; i++) factors[k] /= base;
        }
        while (low < fraction->size && !limbs[low]) low++; /* an even base leaves zeros behind */
        for (size_t i = low, size = fraction->size; i < size; i++) {
            limb x = limbs[i];
            for (int k = 0; k < SWEEP; k++) {
                unsigned __int128 product = (unsigned __int128)x * factors[k];
                x = (limb)product + wholes[k];
                wholes[k] = (limb)(product >> 64) + (x < wholes[k]);
            }
            limbs[i] = x;
        }
        for (int k = 0; k < SWEEP; text += counts[k++])
            if (base == 10) write_digits(text, counts[k], wholes[k], 10);
            else write_digits(text, counts[k], wholes[k], base);
    }
    integer_trim(fraction);
}
