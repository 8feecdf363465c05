/* Passes over all the limbs or digits of a long number, which a team shares by ranges. */
#include <string.h>

#include "kernel.h"

enum { LEAST_RANGE = 1 << 13 };

static size_t range_length(size_t size) {
    return (size / MAX_RANGES / LEAST_RANGE + 1) * LEAST_RANGE;
}

typedef struct {
    RangeTask *task;
    void *context;
    size_t size, length;
} Ranges;

static void run_range(void *context, size_t i) {
    const Ranges *all = context;
    all->task(all->context, i, i * all->length, least((i + 1) * all->length, all->size));
}

size_t run_ranges(Team *team, RangeTask *task, void *context, size_t size) {
    const size_t length = range_length(size);
    run_tasks(size > 4 * LEAST_RANGE ? team : NULL, run_range,
              &(Ranges){task, context, size, length}, (size + length - 1) / length, false);
    return length;
}

static void complement_range(void *limbs, size_t index, size_t from, size_t to) {
    (void)index;
    for (size_t i = from; i < to; i++) ((limb *)limbs)[i] = ~((limb *)limbs)[i];
}

void integer_from_signed_limbs(Team *team, Integer *x) {
    x->negative = x->size && x->limbs[x->size - 1] >> 63;
    if (x->negative) {
        size_t i = 0;
        while (!x->limbs[i]) i++;
        x->limbs[i] = -x->limbs[i];
        run_ranges(team, complement_range, x->limbs + i + 1, x->size - i - 1);
    }
    integer_trim(x);
}

typedef struct {
    limb *limbs;
    const Integer *x;
    ptrdiff_t skipped; /* limbs, which is negative for a shift to the left */
    unsigned shift;
} Shifting;

static void shift_range(void *context, size_t index, size_t from, size_t to) {
    (void)index;
    const Shifting work = *(Shifting *)context;
    const size_t size = work.x->size;
    for (size_t i = from, at = from + (size_t)work.skipped; i < to;) {
        const size_t inner = at < size ? least(to - i, size - 1 - at) : 0;
        for (size_t k = 0; k < inner; k++)
            work.limbs[i + k] = work.x->limbs[at + k] >> work.shift |
                                work.x->limbs[at + k + 1] << 1 << (63 - work.shift);
        if (!inner)
            work.limbs[i] = limb_or_zero(work.x, at) >> work.shift |
                            limb_or_zero(work.x, at + 1) << 1 << (63 - work.shift);
        i += most(inner, 1), at += most(inner, 1);
    }
}

void integer_bits_from(Team *team, Integer *result, const Integer *x, ptrdiff_t start) {
    run_ranges(team, shift_range, &(Shifting){result->limbs, x, start >> 6, start & 63},
               result->size);
    result->negative = x->negative;
}

typedef struct {
    limb *limbs;
    const Integer *larger, *smaller;
    bool subtracts;
    limb carries[MAX_RANGES];
} Adding;

static void add_range(void *context, size_t index, size_t from, size_t to) {
    Adding *work = context;
    const Integer a = *work->larger, b = *work->smaller;
    /* Subtracting is adding the complement, and 1. */
    const limb flip = -(limb)work->subtracts;
    limb carry = work->subtracts, *limbs = work->limbs;
    for (size_t i = from; i < to; i++) {
        const limb x = limb_or_zero(&a, i), sum = x + (limb_or_zero(&b, i) ^ flip);
        limbs[i] = sum + carry;
        carry = (sum < x) | (limbs[i] < sum);
    }
    work->carries[index] = carry - work->subtracts;
}

void integer_add(Team *team, Integer *sum, const Integer *a, const Integer *b) {
    Adding work = {sum->limbs, a, b, a->negative != b->negative, {0}};
    if (work.subtracts) {
        while (sum->size && limb_or_zero(a, sum->size - 1) == limb_or_zero(b, sum->size - 1))
            sum->size--;
        if (limb_or_zero(a, sum->size - 1) < limb_or_zero(b, sum->size - 1))
            work.larger = b, work.smaller = a;
    }
    const size_t length = run_ranges(team, add_range, &work, sum->size);
    for (size_t i = 1; i * length < sum->size; i++)
        integer_add_signed(sum, i * length, &work.carries[i - 1], 1);
    sum->negative = work.larger->negative;
    integer_trim(sum);
}

typedef struct {
    limb *words;
    const char *text;
    unsigned base;
    size_t width;
} Reading;

static void read_range(void *context, size_t index, size_t from, size_t to) {
    (void)index;
    const Reading work = *(Reading *)context;
    for (const char *digit = work.text + from * work.width; from < to; from++) {
        limb word = 0;
        for (size_t k = 0; k < work.width; k++, digit++)
            word = word * work.base + (limb)(*digit - (*digit > '9' ? 'a' - 10 : '0'));
        memcpy(work.words + from, &word, sizeof word);
    }
}

void read_words(Team *team, limb *words, size_t count, const char *text, unsigned base,
                size_t width) {
    run_ranges(team, read_range, &(Reading){words, text, base, width}, count);
}

typedef struct {
    const limb *words;
    limb radix, modulus;
    limb remainders[MAX_RANGES], weights[MAX_RANGES];
} Horner;

static limb step(limb x, limb factor, limb term, limb modulus) {
    return (limb)(((unsigned __int128)x * factor + term) % modulus);
}

static void reduce_range(void *context, size_t index, size_t from, size_t to) {
    Horner *work = context;
    limb total = 0, weight = 1, square = work->radix;
    for (size_t i = from; i < to; i++)
        total = step(total, work->radix, work->words[i], work->modulus);
    for (size_t e = to - from; e; e /= 2, square = step(square, square, 0, work->modulus))
        if (e % 2) weight = step(weight, square, 0, work->modulus);
    work->remainders[index] = total, work->weights[index] = weight;
}

limb words_remainder(Team *team, const limb *words, size_t count, limb radix, limb modulus) {
    Horner work = {words, radix, modulus, {0}, {0}};
    const size_t length = run_ranges(team, reduce_range, &work, count);
    limb total = 0;
    for (size_t i = 0; i * length < count; i++)
        total = step(total, work.weights[i], work.remainders[i], modulus);
    return total;
}
