/* The little that the kernel does to integers limb by limb. */
#include "kernel.h"

bool integer_allocate(Integer *x, size_t size) {
    *x = (Integer){reallocate(NULL, most(size, 1) * sizeof(limb)), size, false};
    return x->limbs != NULL;
}

void integer_free(Integer *x) {
    deallocate(x->limbs, x->size * sizeof(limb));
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
