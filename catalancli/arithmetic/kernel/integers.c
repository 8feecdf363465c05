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
