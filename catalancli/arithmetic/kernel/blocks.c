/* Binary splitting above the pieces: a tree of fused merges. */
#include <string.h>

#include "kernel.h"

/* Some 2 ms of work. As a multiple of the lanes, it leaves each vector the same pieces. */
enum { TASK_PIECES = 32 };

typedef struct {
    const Variant *variant;
    const Terms *terms;
    Team *team;
    Block ready[MAX_LANES];
    size_t taken;
} Splitter;

void block_free(Block *block, size_t order) {
    for (size_t i = 0; i < order + 2; i++)
        if (block->parts[i].limbs) integer_free(&block->parts[i]);
}

static void clear(Block *block, size_t order) { memset(block, 0, (order + 2) * sizeof(Integer)); }

size_t piece_count(const Terms *terms) {
    return ((size_t)(terms->stop - terms->start) + terms->piece_terms - 1) / terms->piece_terms;
}

/* The tree asks for the pieces from left to right, and the variant makes several at once. */
static Status next_piece(Splitter *splitter, Block *block) {
    const Terms *terms = splitter->terms;
    size_t lane = splitter->taken % splitter->variant->lanes;
    if (lane == 0) {
        int64_t start = terms->start + (int64_t)(splitter->taken * terms->piece_terms);
        Status status = splitter->variant->pieces(terms, start, splitter->ready);
        if (status != DONE) return status;
    }
    memcpy(block, &splitter->ready[lane], (terms->order + 2) * sizeof(Integer));
    clear(&splitter->ready[lane], terms->order);
    splitter->taken++;
    return DONE;
}

static Status evaluate(const Splitter *splitter, const Sums *sums, Integer *results) {
    for (size_t i = 0; i < sums->result_count; i++)
        if (!integer_allocate(&results[i], result_size(sums, i))) return OUT_OF_MEMORY;
    const bool done = sums_of_products(splitter->variant, sums, results, splitter->team);
    return done ? DONE : OUT_OF_MEMORY;
}

/* T ← matrix·T */
static Status advance(const Splitter *splitter, uint32_t n, const Integer *matrix, Block *block) {
    Integer operands[MAX_MERGED_ORDER * (MAX_MERGED_ORDER + 1)];
    Pair pairs[MAX_MERGED_ORDER * MAX_MERGED_ORDER];
    uint32_t ends[MAX_MERGED_ORDER];
    for (uint32_t i = 0; i < n; i++) {
        operands[i] = block->parts[i];
        block->parts[i] = (Integer){0};
        for (uint32_t j = 0; j < n; j++) {
            operands[n + i * n + j] = matrix[i * n + j];
            pairs[i * n + j] = (Pair){n + i * n + j, j};
        }
        ends[i] = (i + 1) * n;
    }
    const Sums sums = {operands, pairs, ends, n * (n + 1), n, 0};
    Status status = evaluate(splitter, &sums, block->parts);
    for (uint32_t i = 0; i < n; i++) integer_free(&operands[i]);
    return status;
}

/* (T₁Q₂ + R₁T₂, Q₁Q₂, R₁R₂) */
static Status merge(const Splitter *splitter, uint32_t n, const Block *left, const Block *right,
                    Block *merged) {
    const uint32_t parts = n + 2, q = n, r = n + 1;
    Integer operands[2 * (MAX_MERGED_ORDER + 2)];
    Pair pairs[2 * MAX_MERGED_ORDER + 2], *pair = pairs;
    uint32_t ends[MAX_MERGED_ORDER + 2];
    for (uint32_t i = 0; i < parts; i++) {
        operands[i] = left->parts[i];
        operands[parts + i] = right->parts[i];
        if (i != r) *pair++ = (Pair){i, parts + q};
        if (i != q) *pair++ = (Pair){r, parts + i};
        ends[i] = (uint32_t)(pair - pairs);
    }
    return evaluate(splitter, &(Sums){operands, pairs, ends, 2 * parts, parts, 0}, merged->parts);
}

typedef struct {
    const Splitter *parent;
    size_t counts[2];
    Block blocks[2];
    Status statuses[2];
} Halves;

static Status split_from(const Splitter *parent, size_t first, size_t count, Block *block);

static void split_half(void *context, size_t i) {
    Halves *halves = context;
    const size_t first = halves->parent->taken + i * halves->counts[0];
    halves->statuses[i] = split_from(halves->parent, first, halves->counts[i], &halves->blocks[i]);
}

/* A left half has a power of two of pieces, which keeps its products at a full length. */
static Status split_pieces(Splitter *splitter, size_t count, Block *block) {
    if (count == 1) return next_piece(splitter, block);
    const uint32_t order = (uint32_t)splitter->terms->order;
    const size_t level = (size_t)(63 - __builtin_clzll(count - 1)), half = (size_t)1 << level;
    Halves halves;
    halves.parent = splitter, halves.counts[0] = half, halves.counts[1] = count - half;
    Block *left = &halves.blocks[0], *right = &halves.blocks[1];
    clear(left, order), clear(right, order);
    Status status;
    if (half >= TASK_PIECES) {
        run_tasks(splitter->team, split_half, &halves, 2, true);
        status = halves.statuses[halves.statuses[0] == DONE];
    } else if ((status = split_pieces(splitter, half, left)) == DONE) {
        status = split_pieces(splitter, count - half, right);
    }
    if (status == DONE && order > 1)
        status = advance(splitter, order, splitter->terms->matrices + level * order * order, right);
    if (status == DONE) status = merge(splitter, order, left, right, block);
    block_free(left, order);
    block_free(right, order);
    return status;
}

/* The block of `count` pieces, after the `first` ones. */
static Status split_from(const Splitter *parent, size_t first, size_t count, Block *block) {
    Splitter splitter = {parent->variant, parent->terms, parent->team, .taken = first};
    Status status = split_pieces(&splitter, count, block);
    for (size_t lane = 0; lane < MAX_LANES; lane++)
        block_free(&splitter.ready[lane], parent->terms->order);
    return status;
}

Status split(const Variant *variant, const Terms *terms, Block *block, Team *team) {
    return split_from(&(Splitter){variant, terms, team, .taken = 0}, 0, piece_count(terms), block);
}
