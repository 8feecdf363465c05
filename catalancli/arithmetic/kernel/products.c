/* Sums of products by one transform: each operand goes in once, each sum comes out once. */
#include <math.h>

#include "kernel.h"

/* Up to this workspace, idle cores take the primes side by side: passes are then too short for
 * each to wait for the one before. */
enum { MOST_ABREAST_BYTES = 48 << 20, LEAST_IDLE_FOR_ABREAST = 3 };
/* Keeps the rows from sharing cache sets. */
enum { ROW_PADDING = 72 };
/* In limbs. Past this, the error bound of the complex transform fails for typical digits. */
enum { MOST_FOURIER_NORMS = 16300, LEAST_FOURIER_LIMBS = 64 };
_Static_assert(LEAST_FOURIER_LIMBS >= 64, "the last pass and the size of a digit need 2^7 points");

static size_t digit_count(const Integer *x) {
    return x->size ? x->size + (x->limbs[x->size - 1] >> 63) : 1;
}

static void describe(Source *source, const Integer *x, size_t lanes) {
    source->limbs = x->limbs;
    source->size = x->size;
    source->digits = digit_count(x);
    source->sign = x->negative ? -1 : 1;
    size_t last = x->size & -lanes;
    for (size_t i = 0; i <= lanes; i++) {
        source->head[i] = limb_or_zero(x, i - 1);
        source->tail[i] = limb_or_zero(x, last + i - 1);
    }
}

static size_t first_pair(const Sums *sums, size_t result) {
    return result ? sums->ends[result - 1] : 0;
}

size_t result_size(const Sums *sums, size_t result) {
    if (sums->wrap) return sums->wrap + MAX_PRIMES;
    size_t size = 0;
    for (size_t i = first_pair(sums, result); i < sums->ends[result]; i++) {
        Pair pair = sums->pairs[i];
        size = most(size, sums->operands[pair.left].size + sums->operands[pair.right].size);
    }
    return size + 1; /* for the carries of the sum, and its sign */
}

static int floor_log2(size_t n) { return 63 - __builtin_clzll(n); }

/* The cheapest length of up to MAX_SEGMENTS powers of two that holds `needed` digits. */
static size_t transform_length(size_t needed) {
    size_t top = (size_t)1 << floor_log2(2 * needed - 1);
    size_t best = most(top, 1 << LEAST_SEGMENT_LOG), best_cost = best * 16;
    for (size_t unit = top / 4; unit >= most(top / MAX_WRAPS, 1 << LEAST_SEGMENT_LOG); unit /= 2) {
        size_t length = (needed + unit - 1) & -unit;
        size_t segments = (size_t)__builtin_popcountll(length);
        size_t cost = length * (15 + segments); /* each further segment is one more pass */
        if (segments <= MAX_SEGMENTS && cost < best_cost) best = length, best_cost = cost;
    }
    return best;
}

static void plan(Transform *transform) {
    const Sums *sums = transform->sums;
    size_t needed = 1, most_products = 0;
    for (size_t result = 0; result < sums->result_count; result++) {
        size_t products = 0;
        for (size_t i = first_pair(sums, result); i < sums->ends[result]; i++) {
            size_t left = transform->sources[sums->pairs[i].left].digits;
            size_t right = transform->sources[sums->pairs[i].right].digits;
            needed = most(needed, left + right - 1);
            size_t wraps = sums->wrap ? (most(left, right) - 1) / sums->wrap + 1 : 1;
            products += least(left, right) * wraps;
        }
        most_products = most(most_products, products);
    }
    for (size_t i = 0; i < sums->operand_count; i++)
        needed = most(needed, transform->sources[i].digits);
    transform->prime_count = primes_needed(most_products);
    transform->length = sums->wrap ? sums->wrap : transform_length(needed);
    transform->stride = transform->length + ROW_PADDING;
    for (size_t rest = transform->length; rest; rest -= (size_t)1 << floor_log2(rest))
        transform->segment_logs[transform->segment_count++] = floor_log2(rest);
}

/* With its lowest `wrap` limbs read as signed, x is low + high·2^(64·wrap) ≡ low − high. */
static void take_small_residue(Integer *x, size_t wrap) {
    const limb low_sign = x->limbs[wrap - 1] >> 63;
    limb minus_high[MAX_PRIMES];
    for (size_t i = 0; i < MAX_PRIMES; i++) {
        minus_high[i] = ~x->limbs[wrap + i];
        x->limbs[wrap + i] = -low_sign;
    }
    integer_add_signed(&(Integer){minus_high, MAX_PRIMES, false}, 0, &(limb){1 - low_sign}, 1);
    integer_add_signed(x, 0, minus_high, MAX_PRIMES);
}

typedef struct {
    const Variant *variant;
    const Transform *transform;
    Integer *results;
} Work;

typedef struct {
    Work work;
    size_t result;
    Spill spills[MAX_RANGES];
} Recombination;

static void recombine_range(void *context, size_t index, size_t from, size_t to) {
    Recombination *one = context;
    one->work.variant->recombine(one->work.transform, one->result, from, to,
                                 one->work.results[one->result].limbs, &one->spills[index]);
}

static void recombine(void *context, size_t result) {
    Recombination one;
    one.work = *(Work *)context, one.result = result;
    const Transform *transform = one.work.transform;
    Integer *x = &one.work.results[result];
    prefer_huge_pages(x->limbs, x->size * sizeof(limb));
    const size_t length = run_ranges(transform->team, recombine_range, &one, x->size);
    for (size_t i = 1; i * length < x->size; i++)
        integer_add_signed(x, i * length, one.spills[i - 1].limbs, MAX_PRIMES);
    if (transform->sums->wrap) take_small_residue(x, transform->sums->wrap);
}

/* So many limbs of a result may wrap around: `unwrap` costs less than a longer transform. */
static size_t most_wrapped(size_t limbs) { return (size_t)(1.5 * sqrt((double)limbs)); }

/* The true result is w + h·(2^(64·length) + 1) for the wrapped one w. With a limb more than have
 * wrapped, h fits in two's complement. So it follows from as many of the lowest limbs. */
static void unwrap(const Sums *sums, size_t result, size_t length, Integer *wrapped) {
    const size_t size = wrapped->size - length + 1;
    limb h[size];
    for (size_t i = 0; i < size; i++) h[i] = ~wrapped->limbs[i];
    integer_add_signed(&(Integer){h, size, false}, 0, &(limb){1}, 1);
    for (size_t i = first_pair(sums, result); i < sums->ends[result]; i++) {
        Pair pair = sums->pairs[i];
        add_low_product(h, size, &sums->operands[pair.left], &sums->operands[pair.right]);
    }
    integer_add_signed(wrapped, 0, h, size);
    integer_add_signed(wrapped, length, h, size);
}

/* The size of the complex transform, or 0 if the modular one should be quicker, or is needed. */
static int fourier_log(const Sums *sums) {
    size_t limbs = 0;
    for (size_t result = 0; result < sums->result_count; result++) {
        double norms = 0;
        for (size_t i = first_pair(sums, result); i < sums->ends[result]; i++) {
            size_t left = sums->operands[sums->pairs[i].left].size;
            norms += sqrt((double)(left * sums->operands[sums->pairs[i].right].size));
        }
        if (norms > MOST_FOURIER_NORMS) return 0;
        limbs = most(limbs, result_size(sums, result));
    }
    limbs -= least(limbs, most_wrapped(limbs));
    for (size_t i = 0; i < sums->operand_count; i++)
        limbs = most(limbs, sums->operands[i].size + 1);
    int log = floor_log2(2 * most(limbs, LEAST_FOURIER_LIMBS) - 1) + 1;
    /* The modular transform has lengths in between, and the longest points outgrow the cache. */
    size_t least_filled = (size_t)(log < MOST_FOURIER_LOG ? 9 : 11) << (log - 5);
    return log <= MOST_FOURIER_LOG && (limbs >= least_filled || log < 9) ? log : 0;
}

static bool by_fourier(const Variant *variant, const Sums *sums, Integer *results) {
    Fourier fourier = {.sums = sums, .log = fourier_log(sums)};
    if (!fourier.log) return false;
    fourier.stride = ((size_t)2 << fourier.log) + 2 * ROW_PADDING;
    size_t doubles = most(sums->operand_count, sums->result_count) * fourier.stride;
    Workspace workspace = workspace_take((doubles + fourier.stride / 4) * sizeof(double));
    if (!workspace.memory) return false;
    fourier.rows = workspace.memory;
    fourier.padded = (limb *)(fourier.rows + doubles) + MAX_LANES;
    bool done = variant->by_fourier(&fourier, results);
    workspace_give(workspace);
    const size_t length = (size_t)1 << (fourier.log - 1);
    for (size_t i = 0; done && i < sums->result_count; i++)
        if (results[i].size > length) unwrap(sums, i, length, &results[i]);
    return done;
}

bool sums_by_one_transform(const Variant *variant, const Sums *sums, Integer *results,
                           Team *team) {
    if (!sums->wrap && by_fourier(variant, sums, results)) return true;
    Source sources[sums->operand_count];
    for (size_t i = 0; i < sums->operand_count; i++)
        describe(&sources[i], &sums->operands[i], variant->lanes);
    Transform transform = {.sums = sums, .sources = sources};
    plan(&transform);
    if (transform.length >> LEAST_SHARED_LOG) transform.team = team;

    const size_t primes = (size_t)transform.prime_count, row = transform.stride * sizeof(double);
    const size_t widest = most(sums->operand_count, sums->result_count);
    const bool abreast = has_idle(transform.team, LEAST_IDLE_FOR_ABREAST) &&
                         primes * widest * row <= MOST_ABREAST_BYTES;
    transform.prime_rows = abreast ? widest : sums->result_count;
    Workspace workspace = workspace_take(((primes - 1) * transform.prime_rows + widest) * row);
    if (!workspace.memory) return false;
    transform.rows = workspace.memory;

    const size_t step = abreast ? primes : 1;
    for (size_t prime = 0; prime < primes; prime += step)
        variant->convolve(&transform, prime, step);
    Work work = {variant, &transform, results};
    run_tasks(transform.team, recombine, &work, sums->result_count, false);
    workspace_give(workspace);
    return true;
}
