/* The bottom of the remainder tree in radix.py: from a fraction to its digits. */
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

/* Writes `count` digits of value < base^count. Inlined, so that base 10 divides by a constant. */
static inline void write_digits(char *text, size_t count, limb value, unsigned base) {
    for (; count; value /= base)
        text[--count] = "0123456789abcdefghijklmnopqrstuvwxyz"[value % base];
}

/* Multiplies a fraction, whose point is above its limbs, by base^places. The whole part
 * goes to the text, and the fractional part stays. */
static void take_digits(Integer *fraction, unsigned base, size_t places, char *text) {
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
}

static size_t limbs_for(size_t bits) { return (bits + 63) / 64; }

/* So many bits of x from `start` up, in just as many limbs as they need. */
static Integer field_in(limb *limbs, const Integer *x, ptrdiff_t start, size_t bits) {
    Integer field = {limbs, limbs_for(bits), false};
    integer_bits_from(NULL, &field, x, start);
    if (bits % 64) limbs[field.size - 1] &= ((limb)1 << bits % 64) - 1;
    return field;
}

/* Replaces `count` nodes of this level by their halves, whose limbs go to `room`. */
static bool halve(const Variant *variant, const Level *level, Integer *nodes, size_t count,
                  limb *room) {
    Integer operands[MAX_LEAVES / 2 + 1] = {level->power}, products[MAX_LEAVES / 2];
    Pair pairs[MAX_LEAVES / 2];
    uint32_t ends[MAX_LEAVES / 2];
    /* Limbs above the point would only add to the whole part. */
    const size_t tail = limbs_for(level->point), length = tail + level->power.size + 1;
    limb *limbs = reallocate(NULL, count * length * sizeof(limb));
    for (uint32_t i = 0; limbs && i < count; i++) {
        operands[i + 1] = (Integer){nodes[i].limbs, least(tail, nodes[i].size), false};
        pairs[i] = (Pair){0, i + 1}, ends[i] = i + 1;
    }
    const Sums sums = {operands, pairs, ends, count + 1, count, 0};
    for (size_t i = 0; limbs && i < count; i++)
        products[i] = (Integer){limbs + i * length, result_size(&sums, i), false};
    const bool done = limbs && sums_of_products(variant, &sums, products, NULL);
    const size_t bits = level->half_bits, size = limbs_for(bits);
    for (size_t i = count; done && i--;) {
        const Integer node = nodes[i];
        nodes[2 * i] = field_in(room + 2 * i * size, &node, (ptrdiff_t)(level->bits - bits), bits);
        nodes[2 * i + 1] = field_in(room + (2 * i + 1) * size, &products[i],
                                    (ptrdiff_t)level->point - (ptrdiff_t)bits, bits);
    }
    deallocate(limbs, count * length * sizeof(limb));
    return done;
}

static bool is_larger(const limb *a, const limb *b, size_t size) {
    while (size && a[size - 1] == b[size - 1]) size--;
    return size && a[size - 1] > b[size - 1];
}

bool spell(const Variant *variant, const Spelling *tree, const Integer *fraction, char *text,
           Integer *largest_rest) {
    Integer nodes[MAX_LEAVES] = {*fraction};
    size_t count = 1, bits = tree->bits;
    limb *above = NULL;
    bool done = true;
    for (const Level *level = tree->levels; done && level < tree->levels + tree->height; level++) {
        bits = level->half_bits;
        limb *room = malloc(2 * count * limbs_for(bits) * sizeof(limb));
        done = room && halve(variant, level, nodes, count, room);
        free(above);
        above = room, count *= 2;
    }
    const size_t size = limbs_for(bits);
    limb *rest = done ? malloc(size * sizeof(limb)) : NULL;
    memset(largest_rest->limbs, 0, size * sizeof(limb));
    for (size_t i = 0; rest && i < count; i++, text += tree->leaf_places) {
        Integer leaf = field_in(rest, &nodes[i], (ptrdiff_t)bits - 64 * (ptrdiff_t)size, 64 * size);
        take_digits(&leaf, tree->base, tree->leaf_places, text);
        if (is_larger(rest, largest_rest->limbs, size))
            memcpy(largest_rest->limbs, rest, size * sizeof(limb));
    }
    integer_trim(largest_rest);
    done = rest;
    free(rest), free(above);
    return done;
}
