/* What the portable files of the kernel and its vector variants share.
 *
 * The kernel does exact integer arithmetic and nothing else. docs/kernel.md is its map.
 */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "system.h"

#ifdef __FAST_MATH__
#error "The kernel relies on IEEE rounding: build it without -ffast-math."
#endif

typedef uint64_t limb;
typedef __int128 wide;

/* Sign and magnitude. The limbs are little-endian. */
typedef struct {
    limb *limbs;
    size_t size;
    bool negative;
} Integer;

static inline size_t least(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t most(size_t a, size_t b) { return a > b ? a : b; }

static inline limb limb_or_zero(const Integer *x, size_t i) {
    return i < x->size ? x->limbs[i] : 0;
}

/* ---- team.c ---- */

/* The cores of one job that no thread runs on. Wherever a team is NULL, the caller works alone. */
typedef struct {
    atomic_int idle; /* negative until helpers notice that the scheduler wants their cores back */
    atomic_size_t waking; /* helpers that have a core, but no task yet */
    atomic_int users; /* its maker, and the helpers that are awake. The last one frees it */
    atomic_bool cannot_grow;
} Team;

void team_release(Team *team);

typedef void Task(void *context, size_t index);
/* Runs each index below `count` once. A task may run tasks of its own. Those that `are_long`, a
 * millisecond or more, are on offer from the start. Others are only while a core is idle, which
 * spares busy threads the team's lock. */
void run_tasks(Team *team, Task *task, void *context, size_t count, bool are_long);
/* So many more cores are idle, or fewer. Their total must never fall below 0. */
void team_lend(Team *team, int cores);
/* Ends the threads that have nothing to do. Later work starts new ones. */
void dismiss_sleepers(void);

static inline bool has_idle(const Team *team, int cores) { return team && team->idle >= cores; }

/* ---- ranges.c ---- */

enum { MAX_RANGES = 512 };

typedef void RangeTask(void *context, size_t index, size_t from, size_t to);
/* Cuts [0, size) into ranges, and returns the length of all but the last. */
size_t run_ranges(Team *team, RangeTask *task, void *context, size_t size);
/* Reads the limbs as two's complement, and leaves sign and magnitude without leading zeros. */
void integer_from_signed_limbs(Team *team, Integer *x);
/* Fills the limbs of the result with those of |x|/2^start, and gives it the sign of x. */
void integer_bits_from(Team *team, Integer *result, const Integer *x, ptrdiff_t start);
/* The sum comes with a limb more than the longer of a and b has. */
void integer_add(Team *team, Integer *sum, const Integer *a, const Integer *b);
/* Each word takes the value of the next `width` digits. */
void read_words(Team *team, limb *words, size_t count, const char *text, unsigned base,
                size_t width);
/* The remainder of the number with these digits in this radix, the highest first. */
limb words_remainder(Team *team, const limb *words, size_t count, limb radix, limb modulus);

/* ---- integers.c ---- */

bool integer_allocate(Integer *x, size_t size);
void integer_free(Integer *x);
void integer_trim(Integer *x);
/* x ← x + y·2^(64·position), all in two's complement and modulo the length of x. */
void integer_add_signed(Integer *x, size_t position, const limb *y, size_t size);
/* sum ← sum + a·b, modulo 2^(64·size). */
void add_low_product(limb *sum, size_t size, const Integer *a, const Integer *b);
/* |x| ← |x|/2^bits */
void integer_shift_right(Integer *x, size_t bits);

/* ---- primes.c ---- */

enum { MAX_PRIMES = 4, LOW_ROOT_BITS = 12, MIDDLE_ROOT_BITS = 10, HIGH_ROOT_BITS = 9 };

/* The roots of unity w[0] = 1, w[2j]² = w[j], w[2j+1] = w[2j]·√−1, or their inverses.
 * w[i + j] = w[i]·w[j] if i and j share no bit, so three short tables give them all. */
typedef struct {
    _Alignas(64) double low[1 << LOW_ROOT_BITS];
    double middle[1 << MIDDLE_ROOT_BITS], high[1 << HIGH_ROOT_BITS];
} Roots;

typedef struct {
    Roots forward, backward;
    int64_t p;
    double reciprocal;
    double inverses[MAX_PRIMES]; /* of the earlier primes, modulo this one */
} Prime;

const Prime *primes(void);
int primes_needed(size_t products_in_a_coefficient);

/* ---- roots.c ---- */

enum { MOST_FOURIER_LOG = 15 };

/* w[1] = exp(πi/4), w[2h]² = w[h] and w[2h+1] = i·w[2h]. */
typedef struct {
    _Alignas(64) double real[1 << MOST_FOURIER_LOG], imag[1 << MOST_FOURIER_LOG];
} ComplexRoots;

const ComplexRoots *complex_roots(void);

/* ---- resources.c ---- */

typedef struct {
    void *memory;
    size_t size;
} Workspace;

/* The memory is aligned for any vector, and NULL if there is none to be had. */
Workspace workspace_take(size_t size);
void workspace_give(Workspace workspace);
void workspace_release_all(void);

/* ---- products.c ---- */

enum { MAX_OPERANDS = 320, MAX_SEGMENTS = 3, MAX_WRAPS = 32, MAX_LANES = 8, LEAST_SEGMENT_LOG = 7 };
/* A shorter transform than the first ends before a helper has woken. The second is a long task. */
enum { LEAST_SHARED_LOG = 14, LEAST_LONG_LOG = 15 };

typedef struct {
    uint32_t left, right;
} Pair;

/* Result i is the sum of the products of pairs[ends[i − 1]] up to pairs[ends[i]]. */
typedef struct {
    const Integer *operands;
    const Pair *pairs;
    const uint32_t *ends;
    size_t operand_count, result_count;
    /* If this is a power of two and not 0, results are modulo 2^(64·wrap) + 1. They are then
     * at most a little over half of that in size. Operands are shorter than MAX_WRAPS·wrap. */
    size_t wrap;
} Sums;

/* An operand as a polynomial in 2^64 whose digits lie in [−2^63, 2^63]. The two padded
 * copies stand in for the limbs where a vector would reach past either end. */
typedef struct {
    const limb *limbs;
    size_t size, digits;
    double sign;
    limb head[MAX_LANES + 1], tail[MAX_LANES + 1];
} Source;

/* A product is found modulo x^n + 1 for each segment but the last, and x^n − 1 for that.
 * The sizes n are falling powers of two, and their sum is the length of the transform.
 * Sums that wrap have a single segment, modulo x^n + 1. */
typedef struct {
    const Sums *sums;
    const Source *sources;
    int segment_count, segment_logs[MAX_SEGMENTS], prime_count;
    size_t length;
    /* Rows of `stride` doubles. Prime k works from row k·prime_rows on, with a row for
     * each operand, and leaves its results in the first of them. */
    double *rows;
    size_t stride, prime_rows;
    Team *team;
} Transform;

/* What some limbs of a result carry into the next ones, in two's complement. */
typedef struct {
    limb limbs[MAX_PRIMES];
} Spill;

/* The same sums by a complex transform of 2^log points, with a row for each operand or result. */
typedef struct {
    const Sums *sums;
    int log;
    double *rows;
    size_t stride;
    limb *padded; /* room for 2^(log − 1) limbs, and one before them */
} Fourier;

typedef struct Variant Variant;

size_t result_size(const Sums *sums, size_t result);
/* Each result comes with result_size limbs, and is left in two's complement. False if memory
 * ran out. */
bool sums_by_one_transform(const Variant *variant, const Sums *sums, Integer *results, Team *team);

/* ---- slices.c ---- */

/* The same for operands of any shape, with results in sign and magnitude. */
bool sums_of_products(const Variant *variant, const Sums *sums, Integer *results, Team *team);

/* ---- radix.c ---- */

enum { MAX_HEIGHT = 6, MAX_LEAVES = 1 << MAX_HEIGHT };

/* A node of this level has so many `bits`. Its left half is the first `half_bits` of them. Its
 * right half is as many bits of node·power, from below the `point`. */
typedef struct {
    Integer power;
    size_t bits, point, half_bits;
} Level;

typedef struct {
    Level levels[MAX_HEIGHT]; /* from the top */
    size_t height, bits, leaf_places;
    unsigned base;
} Spelling;

/* A leaf times base^leaf_places has digits for the text, and a fractional part. The largest of
 * those goes to `largest_rest`, which has as many limbs as a leaf, and its point above them. */
bool spell(const Variant *variant, const Spelling *tree, const Integer *fraction, char *text,
           Integer *largest_rest);

/* ---- blocks.c ---- */

enum { MAX_ORDER = 128, MAX_MERGED_ORDER = 16, MAX_DEGREE = 16, MAX_PIECE_TERMS = 512 };
enum { DIGIT_BITS = 23, MAX_PIECE_BITS = 22000 };

typedef struct {
    const Integer *coefficients; /* constant term first */
    size_t count;
} Polynomial;

/* At every k ≡ root (mod modulus), `prime` divides Q(k) in_q more times, and R(k) in_r.
 * Modulus 1 stands for their constants. The rows of a prime are adjacent. */
typedef struct {
    int64_t prime, modulus, root, in_q, in_r;
} Divisor;

/* The terms start ≤ k < stop of a series, cut into pieces of piece_terms. */
typedef struct {
    Polynomial p, q, r;
    int64_t start, stop;
    size_t piece_terms, order;
    const Divisor *divisors;
    size_t divisor_count;
    /* Only if order > 1: the coordinates of y^i for i < piece_terms, and, if the pieces are to be
     * merged, for each level j of their tree the matrix that multiplies by y^(piece_terms·2^j). */
    const Integer *weights, *matrices;
    /* Unless it is NULL: for each prime, pieces add at least the power that they remove. */
    _Atomic int64_t *removed;
} Terms;

/* A block is the `order` coordinates of T, then Q, then R. */
typedef struct {
    Integer parts[MAX_ORDER + 2];
} Block;

typedef enum { DONE, OUT_OF_MEMORY, PIECE_TOO_LONG } Status;

size_t piece_count(const Terms *terms);
/* For an order up to MAX_MERGED_ORDER. */
Status split(const Variant *variant, const Terms *terms, Block *block, Team *team);
void block_free(Block *block, size_t order);

/* ---- sure_primes.c ---- */

enum { MAX_SURE_TERMS = 1 << 27 }; /* keeps exponents, and products of two residues, in range */

typedef struct {
    long long slope, offset;
} Linear;

/* For each n < terms: 0, or if n is prime, a power to which it divides every block of at least
 * so many terms. Q and R are multiples of the products of `count` ≤ MAX_DEGREE factors each. */
void find_sure_exponents(int32_t *exponents, const Linear *q, const Linear *r, size_t count,
                         int64_t terms);

/* ---- vector/extraction.h ---- */

enum { QUOTIENT_DIGIT_BITS = 48, MAX_QUOTIENT_DIGITS = 16, MAX_MODULUS_BITS = 47 };

/* ⌊2^(exponent − ⌈s·n/2⌉)/(scale·n)²⌋ for n = first + slope·k with 0 ≤ k < count, and for each s
 * whose bit is set in `multiples`. Each scale·n is odd, at least 3 and below 2^MAX_MODULUS_BITS. */
typedef struct {
    int64_t exponent, scale, first, slope, count;
    limb multiples;
} Quotients;

/* ---- the variants: vector/variant.h, compiled once for each instruction set ---- */

struct Variant {
    const char *name;
    size_t lanes;
    /* Leaves every result modulo each of some primes in its row. Their rows must not overlap. */
    void (*convolve)(const Transform *transform, size_t first_prime, size_t prime_count);
    /* Writes limbs [from, to) of a result as if nothing were carried into them. */
    void (*recombine)(const Transform *transform, size_t result, size_t from, size_t to,
                      limb *limbs, Spill *spill);
    /* Writes each result modulo 2^(32·points) + 1, in two's complement, unless its error bound
     * fails for these operands. Those must be shorter than that. */
    bool (*by_fourier)(const Fourier *fourier, Integer *results);
    /* `lanes` pieces from term `start` on, whose merge is the block of their terms. Without
     * `blocks`, it only adds to `removed`. */
    Status (*pieces)(const Terms *terms, int64_t start, Block *blocks);
    /* For each s from the largest down, adds its terms to the next `length` digits, the lowest
     * first, and drops what overflows. No exponent may be less than the bits of so many digits. */
    void (*sum_quotients)(const Quotients *terms, int64_t *digits, size_t length);
};

extern const Variant avx512_variant, avx2_variant, neon_variant;
