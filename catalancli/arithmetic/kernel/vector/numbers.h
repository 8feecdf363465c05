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
#if REGISTERS < 32
        /* GCC would keep the window from one step to the next, and spill the columns for it. */
        __asm__("" : "+r"(window));
#endif
        UNROLLED for (int i = 0; i < SPAN; i++) columns[i] = FMA(window[i], b[j], columns[i]);
    }
}

/* The first `size` digits of the sum of one or two products. If their columns would be too long
 * together, those of the first are carried `early`. */
INLINE void add_products(Numbers *result, const Product *products, int count, size_t size,
                         bool early) {
    Carries carries = {{0}, {0}};
    for (ptrdiff_t first = 0; first < (ptrdiff_t)size; first += SPAN) {
        vec columns[SPAN] = {{0}}, early_carries[SPAN];
        UNROLLED for (int k = 0; k < count; k++) {
            if (k && early)
                UNROLLED for (int i = 0; i < SPAN; i++) early_carries[i] = split_digit(&columns[i]);
            const Numbers *b = products[k].right;
            ptrdiff_t to = b->size < first + SPAN ? b->size : first + SPAN;
            accumulate(columns, first, products[k].left, b->digits, to);
        }
        UNROLLED for (int i = 0; i < SPAN; i++) {
            result->digits[first + i] = carried(columns[i], &carries);
            if (early) carries.first += early_carries[i];
        }
    }
    finish(result, (ptrdiff_t)size);
}

INLINE size_t product_size(const Numbers *a, const Numbers *b) {
    return (size_t)(a->size + b->size + 1);
}

INLINE size_t column_of(const Numbers *a, const Numbers *b) {
    return least((size_t)a->size, (size_t)b->size);
}

/* These give at most `limit` digits, and false if a column would be too long to be exact. */

static bool set_low_product(Numbers *result, const Numbers *a, const Numbers *b, size_t limit) {
    add_products(result, &(Product){a, b}, 1, least(limit, product_size(a, b)), false);
    return column_of(a, b) <= MAX_COLUMN;
}

/* a·b + c·d */
static bool set_low_sum(Numbers *result, const Numbers *a, const Numbers *b, const Numbers *c,
                        const Numbers *d, size_t limit) {
    const Product products[] = {{a, b}, {c, d}};
    const size_t size = least(limit, most(product_size(a, b), product_size(c, d)));
    if (column_of(a, b) + column_of(c, d) > MAX_COLUMN)
        add_products(result, products, 2, size, true);
    else add_products(result, products, 2, size, false);
    return most(column_of(a, b), column_of(c, d)) <= MAX_COLUMN;
}

INLINE bool set_product(Numbers *result, const Numbers *a, const Numbers *b) {
    return set_low_product(result, a, b, SIZE_MAX);
}

/* So many digits that a quotient is below a quarter of their range. The dividend has this
 * `product_size`, and so is below BASE^(size − 1). A positive number with a digit at i or above
 * exceeds 0.49·BASE^i. */
static size_t quotient_size(size_t size, const Numbers *divisor) {
    ptrdiff_t i = divisor->size - 1;
    for (signed_vec begun = {0}; i > 0; i--) {
        begun |= divisor->digits[i] != 0;
        if (ALL_ZERO((vec)((signed_vec)splat(1) & ~begun))) break;
    }
    return size - least(size, (size_t)i);
}

INLINE vec inverse_modulo_base(vec odd) {
    vec inverse = odd; /* right to 3 bits, and each step doubles them */
    for (int step = 0; step < 3; step++) {
        vec correction = FNMA(odd, inverse, splat(2));
        split_digit(&correction);
        inverse *= correction;
        split_digit(&inverse);
    }
    return inverse;
}

/* Hensel's division by an odd divisor of at most MAX_COLUMN − 2 digits, from the last digit up.
 * It needs only `size` digits of x, and finds the quotient modulo BASE^size. */
static void divide_exactly(Numbers *quotient, Numbers *x, const Numbers *divisor, ptrdiff_t size) {
    const vec *d = divisor->digits, inverse = inverse_modulo_base(d[0]);
    for (ptrdiff_t i = x->size + SPAN; i < size + SPAN; i++) x->digits[i] = splat(0);
    vec carry = {0};
    for (ptrdiff_t first = 0; first < size; first += SPAN) {
        /* The columns of quotient·divisor − x, which must all come out as zero. */
        vec columns[SPAN];
        UNROLLED for (int i = 0; i < SPAN; i++) columns[i] = -x->digits[first + i];
        accumulate(columns, first, divisor, quotient->digits, first);
        UNROLLED for (int i = 0; i < SPAN; i++) {
            vec column = columns[i] + carry, digit = column;
            split_digit(&digit);
            digit *= -inverse;
            split_digit(&digit);
            quotient->digits[first + i] = digit;
            carry = FMA(digit, d[0], column) * (1 / BASE);
            UNROLLED for (int j = i + 1; j < SPAN; j++)
                columns[j] = FMA(digit, d[j - i], columns[j]);
        }
    }
    finish(quotient, size);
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
    for (int lane = 0; lane < LANES; lane++) integer_from_signed_limbs(NULL, results[lane]);
    return true;
}
