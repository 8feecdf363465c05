/* The bottom of the binary splitting: LANES pieces of a series at once, one in each lane.
 *
 * The pieces have the same length, so all lanes walk the same tree. With a recurrence,
 * term i of a piece carries y^i as a weight, and the merges need no ring arithmetic.
 */
#pragma once

#include "common_factor.h"

enum { MAX_DEPTH = 10, INDEX_DIGITS = 3 };
_Static_assert(MAX_PIECE_TERMS <= 1 << (MAX_DEPTH - 1), "a piece's tree must fit");

/* A polynomial at k and its finite differences, which step it to k + 1 by additions.
 * A step at most doubles the columns, so they are carried only now and then. */
enum { STEPS_BETWEEN_CARRIES = 24 };

typedef struct {
    Numbers rows[MAX_DEGREE + 1];
    size_t count;
} Differences;

typedef struct {
    Numbers parts[MAX_ORDER + 2];
} LaneBlock;

typedef struct {
    const Terms *terms;
    vec starts;
    size_t next_term;
    bool fits;
    size_t most_digits; /* that any number in the tree has room for */
    Differences p, q, r;
    LaneBlock halves[MAX_DEPTH][2]; /* by height in the tree */
    Numbers scratch[4];
    CommonFactors factors;
    LaneFactor before;
    Numbers divisor;
} Walk;

static void begin_differences(Walk *walk, Differences *table, Polynomial polynomial) {
    Numbers *index = &walk->scratch[0], *product = &walk->scratch[1], *next = &walk->scratch[2];
    for (size_t i = 0; i < table->count; i++) {
        Numbers *value = &table->rows[i];
        index->digits[0] = walk->starts + (double)i;
        finish(index, 1);
        normalize(index, index);
        for (size_t e = polynomial.count; e--;) {
            walk->fits &= set_product(product, value, index);
            from_integer(next, &polynomial.coefficients[e]);
            add_columns(product, next, 1);
            normalize(value, product);
        }
    }
    for (size_t order = 1; order < table->count; order++)
        for (size_t i = table->count - 1; i >= order; i--)
            add_columns(&table->rows[i], &table->rows[i - 1], -1);
    for (size_t i = 0; i < table->count; i++) normalize(&table->rows[i], &table->rows[i]);
}

/* Terms past the end become P = 0 and Q = R = 1, which changes nothing. */
static void next_value(Walk *walk, Differences *table, Numbers *value, double past_the_end) {
    normalize(value, &table->rows[0]);
    for (size_t i = 0; i + 1 < table->count; i++)
        add_columns(&table->rows[i], &table->rows[i + 1], 1);
    if (walk->next_term % STEPS_BETWEEN_CARRIES == STEPS_BETWEEN_CARRIES - 1)
        for (size_t i = 0; i < table->count; i++) normalize(&table->rows[i], &table->rows[i]);

    vec k = walk->starts + (double)walk->next_term;
    if (k[LANES - 1] < (double)walk->terms->stop) return;
    signed_vec live = k < (double)walk->terms->stop;
    for (ptrdiff_t i = 0; i < value->size; i++)
        value->digits[i] = (vec)((signed_vec)value->digits[i] & live);
    value->digits[0] += (vec)((signed_vec)splat(past_the_end) & ~live);
    finish(value, value->size + 1);
}

static void next_term(Walk *walk, LaneBlock *block) {
    size_t order = walk->terms->order;
    Numbers *p = order > 1 ? &walk->scratch[0] : &block->parts[0], *weight = &walk->scratch[1];
    next_value(walk, &walk->p, p, 0);
    next_value(walk, &walk->q, &block->parts[order], 1);
    next_value(walk, &walk->r, &block->parts[order + 1], 1);
    for (size_t i = 0; order > 1 && i < order; i++) {
        from_integer(weight, &walk->terms->weights[walk->next_term * order + i]);
        walk->fits &= set_product(&block->parts[i], weight, p);
    }
    walk->next_term++;
}

static int height_of(size_t terms) { return terms > 1 ? 64 - __builtin_clzll(terms - 1) : 0; }

static void split_lanes(Walk *walk, size_t terms, LaneBlock *block);

/* The two halves of so many terms, or NULL if their merge would not fit. */
static const LaneBlock *split_halves(Walk *walk, size_t terms) {
    LaneBlock *halves = walk->halves[height_of(terms) - 1];
    split_lanes(walk, terms / 2, &halves[0]);
    split_lanes(walk, terms - terms / 2, &halves[1]);
    const Numbers *left = halves[0].parts, *right = halves[1].parts;
    const size_t q = walk->terms->order, r = q + 1;
    for (size_t i = 0; i <= r; i++)
        walk->fits &= (size_t)(left[i].size + right[q].size) < walk->most_digits &&
                       (size_t)(left[r].size + right[i].size) < walk->most_digits;
    return walk->fits ? halves : NULL;
}

/* The digits that part i of their merge can have. */
static size_t merged_size(const LaneBlock *halves, size_t q, size_t i) {
    const Numbers *left = halves[0].parts, *right = halves[1].parts;
    if (i >= q) return product_size(&left[i], &right[i]);
    return most(product_size(&left[i], &right[q]), product_size(&left[q + 1], &right[i]));
}

static void merge_part(Walk *walk, const LaneBlock *halves, size_t i, Numbers *part, size_t limit) {
    const Numbers *left = halves[0].parts, *right = halves[1].parts;
    const size_t q = walk->terms->order;
    walk->fits &= i >= q ? set_low_product(part, &left[i], &right[i], limit)
                         : set_low_sum(part, &right[q], &left[i], &left[q + 1], &right[i], limit);
}

static void split_lanes(Walk *walk, size_t terms, LaneBlock *block) {
    if (terms == 1) {
        next_term(walk, block);
        return;
    }
    const LaneBlock *halves = split_halves(walk, terms);
    for (size_t i = 0; halves && i < walk->terms->order + 2; i++)
        merge_part(walk, halves, i, &block->parts[i], SIZE_MAX);
}

static size_t widest(const Integer *integers, size_t count) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) size = most(size, integers[i].size);
    return digits_in(size);
}

/* The digits that a polynomial's values can take on their way: each step of Horner's rule
 * adds at most INDEX_DIGITS, and the spare ones cover carries and differences. */
static size_t value_digits(Polynomial polynomial) {
    return widest(polynomial.coefficients, polynomial.count) + INDEX_DIGITS * polynomial.count + 6;
}

/* Without memory it only counts. */
typedef struct {
    vec *memory;
    size_t used;
} Arena;

static void place(Numbers *x, Arena *arena, size_t digits) {
    if (arena->memory) *x = numbers_in(arena->memory + arena->used);
    arena->used += room_for(digits);
}

static void place_walk(Walk *walk, Arena *arena) {
    const Terms *terms = walk->terms;
    size_t digits =
        most(value_digits(terms->p), most(value_digits(terms->q), value_digits(terms->r)));
    Differences *tables[] = {&walk->p, &walk->q, &walk->r};
    for (int k = 0; k < 3; k++)
        for (size_t i = 0; i < tables[k]->count; i++) place(&tables[k]->rows[i], arena, digits);
    if (terms->order > 1) digits += widest(terms->weights, terms->piece_terms * terms->order) + 3;
    for (int i = 0; i < 3; i++) place(&walk->scratch[i], arena, digits);
    walk->most_digits = 2 * digits + MAX_PIECE_BITS / DIGIT_BITS + 16;
    for (int height = 0; height <= height_of(terms->piece_terms); height++) {
        if (height) digits = least(2 * digits + 1, walk->most_digits);
        for (size_t i = 0; i < 2 * (terms->order + 2); i++)
            place(&walk->halves[height][i % 2].parts[i / 2], arena, digits);
    }
    place(&walk->scratch[3], arena, digits + 1);
    LaneFactor *factors[] = {&walk->factors.within, &walk->factors.after};
    for (int i = 0; i < 2; i++) {
        place(&factors[i]->whole, arena, MAX_FACTOR_DIGITS);
        place(&factors[i]->spare_whole, arena, MAX_FACTOR_DIGITS);
        place(&factors[i]->recent, arena, RECENT_DIGITS + 4);
        place(&factors[i]->spare_recent, arena, RECENT_DIGITS + 4);
    }
    place(&walk->before.whole, arena, MAX_FACTOR_DIGITS);
    place(&walk->divisor, arena, 2 * MAX_FACTOR_DIGITS + 1);
}

/* Part i of the pieces, over its common factor but for the twos, which it returns. */
static vec reduced_part(Walk *walk, const LaneBlock *halves, size_t i, Numbers *spare,
                        Numbers *part) {
    const size_t q = walk->terms->order;
    const Numbers *divisor = &walk->factors.within.whole;
    vec twos = walk->factors.within.twos;
    if (i >= q) {
        /* Q cancels against the piece before, and R against the piece after. */
        const LaneFactor *further = i == q ? &walk->before : &walk->factors.after;
        set_product(&walk->divisor, divisor, &further->whole);
        divisor = &walk->divisor, twos += further->twos;
    }
    const size_t size = quotient_size(merged_size(halves, q, i), divisor);
    merge_part(walk, halves, i, spare, size);
    divide_exactly(part, spare, divisor, (ptrdiff_t)size);
    return twos;
}

static Status walk_pieces(Walk *walk, Block *blocks) {
    const Terms *terms = walk->terms;
    begin_differences(walk, &walk->p, terms->p);
    begin_differences(walk, &walk->q, terms->q);
    begin_differences(walk, &walk->r, terms->r);
    LaneBlock *whole = walk->halves[height_of(terms->piece_terms)];
    const LaneBlock *halves = NULL;
    if (terms->divisor_count && terms->piece_terms > 1) {
        halves = split_halves(walk, terms->piece_terms);
        find_common_factors(&walk->factors, terms, walk->starts);
        to_next_lanes(&walk->before, &walk->factors.after);
    } else {
        split_lanes(walk, terms->piece_terms, whole);
    }

    for (size_t i = 0; walk->fits && i < terms->order + 2; i++) {
        Numbers *part = halves ? &walk->scratch[3] : &whole->parts[i];
        vec twos = splat(0);
        if (halves) twos = reduced_part(walk, halves, i, &whole->parts[i], part);
        if (!walk->fits) break;
        Integer *results[LANES];
        for (int lane = 0; lane < LANES; lane++) results[lane] = &blocks[lane].parts[i];
        if (!to_limbs(results, part)) return OUT_OF_MEMORY;
        for (int lane = 0; lane < LANES; lane++)
            if (twos[lane]) integer_shift_right(results[lane], (size_t)twos[lane]);
    }
    return walk->fits ? DONE : PIECE_TOO_LONG;
}

static Status pieces(const Terms *terms, int64_t start, Block *blocks) {
    Walk walk = {.terms = terms, .fits = true};
    walk.p.count = terms->p.count, walk.q.count = terms->q.count, walk.r.count = terms->r.count;
    for (int lane = 0; lane < LANES; lane++)
        walk.starts[lane] = (double)(start + lane * (int64_t)terms->piece_terms);
    if (!blocks) {
        find_common_factors(NULL, terms, walk.starts);
        return DONE;
    }

    Arena needed = {0};
    place_walk(&walk, &needed);
    Workspace workspace = workspace_take(needed.used * sizeof(vec));
    if (!workspace.memory) return OUT_OF_MEMORY;
    place_walk(&walk, &(Arena){workspace.memory, 0});
    Status status = walk_pieces(&walk, blocks);
    workspace_give(workspace);
    return status;
}
