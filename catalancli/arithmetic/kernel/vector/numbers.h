/* Schoolbook arithmetic on LANES integers at once, one in each lane.
 *
 * A digit has DIGIT_BITS = 23 bits and a sign, and is at most 2^22 + 2^8 + 1. A column of
 * up to MAX_COLUMN products of digits is therefore below 2^53, and exact.
 */
#pragma once

#include <string.h>

#include "vector.h"

enum { MAX_COLUMN = 510, SPAN = 8 };
#define BASE ((double)(1 << DIGIT_BITS))

/* SPAN zeros lie before the first digit and after the last. */
typedef struct {
    vec *digits;
    ptrdiff_t size;
} Numbers;

typedef struct {
    const Numbers *left, *right;
} Product;

/* The vectors that numbers of up to `size` digits occupy, with the zeros around them. */
INLINE size_t room_for(size_t size) { return size + 3 * SPAN; }

INLINE Numbers numbers_in(vec *room) {
    UNROLLED for (int i = 0; i < SPAN; i++) room[i] = room[SPAN + i] = splat(0);
    return (Numbers){room + SPAN, 0};
}

INLINE void finish(Numbers *x, ptrdiff_t size) {
    while (size && ALL_ZERO(x->digits[size - 1])) size--;
    UNROLLED for (int i = 0; i < SPAN; i++) x->digits[size + i] = splat(0);
    x->size = size;
}

/* Leaves the last digit in *x, and returns the rest. */
INLINE vec split_digit(vec *x) {
    vec rest = nearest(*x, splat(1 / BASE));
    *x = FNMA(rest, splat(BASE), *x);
    return rest;
}

/* Two rounds of carrying, so that no column waits for the one before: the first carries
 * are at most 2^31, and the second 2^8 + 1. */
typedef struct {
    vec first, second;
} Carries;

INLINE vec carried(vec column, Carries *carries) {
    Carries next;
    next.first = split_digit(&column);
    column += carries->first;
    next.second = split_digit(&column);
    column += carries->second;
    *carries = next;
    return column;
}

/* Makes digits of columns below 2^53. The result may be the argument. */
static void normalize(Numbers *result, const Numbers *x) {
    Carries carries = {{0}, {0}};
    ptrdiff_t size = x->size + 2;
    for (ptrdiff_t i = 0; i < size; i++) result->digits[i] = carried(x->digits[i], &carries);
    finish(result, size);
}

/* x ← x + sign·y, without carrying. */
INLINE void add_columns(Numbers *x, const Numbers *y, double sign) {
    for (ptrdiff_t i = 0; i < y->size; i++)
        x->digits[i] = FMA(y->digits[i], splat(sign), i < x->size ? x->digits[i] : splat(0));
    if (y->size > x->size) finish(x, y->size);
}

/* Adds the part of a·b[from…to) that falls in the SPAN columns from `first` on. */
INLINE void accumulate(vec *columns, ptrdiff_t first, const Numbers *a, const vec *b,
                       ptrdiff_t to) {
    ptrdiff_t from = first < a->size ? 0 : first - a->size + 1;
    for (ptrdiff_t j = from; j < to; j++) {
        const vec *window = a->digits + first - j;
        UNROLLED for (int i = 0; i < SPAN; i++) columns[i] = FMA(window[i], b[j], columns[i]);
    }
}

/* The sum of one or two products. False if a column would be too long to be exact. */
INLINE bool sum_of_products(Numbers *result, const Product *products, int count) {
    size_t size = 0, longest = 0, together = 0;
    for (int k = 0; k < count; k++) {
        size_t left = (size_t)products[k].left->size, right = (size_t)products[k].right->size;
        size = most(size, left + right + 1);
        longest = most(longest, least(left, right));
        together += least(left, right);
    }
    Carries carries = {{0}, {0}};
    for (ptrdiff_t first = 0; first < (ptrdiff_t)size; first += SPAN) {
        vec columns[SPAN] = {{0}}, early_carries[SPAN] = {{0}};
        for (int k = 0; k < count; k++) {
            if (k && together > MAX_COLUMN)
                UNROLLED for (int i = 0; i < SPAN; i++) early_carries[i] = split_digit(&columns[i]);
            const Numbers *b = products[k].right;
            ptrdiff_t to = b->size < first + SPAN ? b->size : first + SPAN;
            accumulate(columns, first, products[k].left, b->digits, to);
        }
        UNROLLED for (int i = 0; i < SPAN; i++) {
            result->digits[first + i] = carried(columns[i], &carries);
            if (count > 1) carries.first += early_carries[i];
        }
    }
    finish(result, (ptrdiff_t)size);
    return longest <= MAX_COLUMN;
}

/* An odd divisor of at most MAX_COLUMN − 2 digits. */
typedef struct {
    Numbers value;
    vec inverse;       /* of the last digit, modulo BASE */
    size_t least_bits; /* of the shortest lane */
} ExactDivisor;

/* Hensel's division, from the last digit up. It finds the quotient modulo BASE^size, and
 * `size` leaves the quotient below a quarter of that, so that there is only one. */
static void divide_exactly(Numbers *quotient, const Numbers *x, const ExactDivisor *divisor) {
    const vec *d = divisor->value.digits;
    ptrdiff_t size = x->size + 1 - (ptrdiff_t)((divisor->least_bits + DIGIT_BITS - 3) / DIGIT_BITS);
    vec carry = {0};
    for (ptrdiff_t first = 0; first < size; first += SPAN) {
        /* The columns of quotient·divisor − x, which must all come out as zero. */
        vec columns[SPAN];
        UNROLLED for (int i = 0; i < SPAN; i++) columns[i] = -x->digits[first + i];
        accumulate(columns, first, &divisor->value, quotient->digits, first);
        UNROLLED for (int i = 0; i < SPAN; i++) {
            vec column = columns[i] + carry, digit = column;
            split_digit(&digit);
            digit *= -divisor->inverse;
            split_digit(&digit);
            quotient->digits[first + i] = digit;
            carry = FMA(digit, d[0], column) * (1 / BASE);
            UNROLLED for (int j = i + 1; j < SPAN; j++)
                columns[j] = FMA(digit, d[j - i], columns[j]);
        }
    }
    finish(quotient, size < 0 ? 0 : size);
}

INLINE size_t digits_in(size_t limbs) { return (64 * limbs + DIGIT_BITS - 1) / DIGIT_BITS; }

static double digit_of(const Integer *x, size_t index) {
    size_t at = index * DIGIT_BITS / 64, shift = index * DIGIT_BITS % 64;
    limb low = at < x->size ? x->limbs[at] : 0, high = at + 1 < x->size ? x->limbs[at + 1] : 0;
    int64_t digit = (int64_t)((low >> shift | high << 1 << (63 - shift)) % (1 << DIGIT_BITS));
    return (double)(x->negative ? -digit : digit);
}

/* The same integer in every lane. */
static void from_integer(Numbers *result, const Integer *x) {
    size_t size = digits_in(x->size);
    for (size_t i = 0; i < size; i++) result->digits[i] = splat(digit_of(x, i));
    finish(result, (ptrdiff_t)size);
    normalize(result, result);
}

static void from_integers(Numbers *result, const Integer x[LANES]) {
    size_t size = 0;
    for (int lane = 0; lane < LANES; lane++) size = most(size, digits_in(x[lane].size));
    for (size_t i = 0; i < size; i++)
        for (int lane = 0; lane < LANES; lane++) result->digits[i][lane] = digit_of(&x[lane], i);
    finish(result, (ptrdiff_t)size);
    normalize(result, result);
}

/* Allocates the integers. False if memory ran out. */
static bool to_limbs(Integer *const results[LANES], const Numbers *x) {
    size_t size = (size_t)x->size * DIGIT_BITS / 64 + 1;
    for (int lane = 0; lane < LANES; lane++)
        if (!integer_allocate(results[lane], size)) return false;
    signed_vec carry = {0};
    limb_vec word = {0};
    const vec *digit = x->digits;
    for (size_t i = 0, filled = 0; i < size; digit++) {
        carry += to_integers(*digit);
        limb_vec bits = (limb_vec)carry % (1 << DIGIT_BITS);
        carry >>= DIGIT_BITS;
        word |= bits << filled;
        if ((filled += DIGIT_BITS) < 64) continue;
        UNROLLED for (int lane = 0; lane < LANES; lane++) results[lane]->limbs[i] = word[lane];
        filled -= 64;
        word = bits >> (DIGIT_BITS - filled);
        i++;
    }
    for (int lane = 0; lane < LANES; lane++) integer_from_signed_limbs(results[lane]);
    return true;
}
