/* Binary splitting above the pieces: a tree of fused merges. */
#include <string.h>

#include "kernel.h"

typedef struct {
    const Variant *variant;
    const Terms *terms;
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

static Status evaluate(const Variant *variant, const Sums *sums, Integer *results) {
    for (size_t i = 0; i < sums->result_count; i++)
        if (!integer_allocate(&results[i], result_size(sums, i))) return OUT_OF_MEMORY;
    return sums_of_products(variant, sums, results, 1) ? DONE : OUT_OF_MEMORY;
}

/* T ← matrix·T */
static Status advance(const Variant *variant, uint32_t n, const Integer *matrix, Block *block) {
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
    Status status = evaluate(variant, &sums, block->parts);
    for (uint32_t i = 0; i < n; i++) integer_free(&operands[i]);
    return status;
}

/* (T₁Q₂ + R₁T₂, Q₁Q₂, R₁R₂) */
static Status merge(const Variant *variant, uint32_t n, const Block *left, const Block *right,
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
    return evaluate(variant, &(Sums){operands, pairs, ends, 2 * parts, parts, 0}, merged->parts);
}

/* A left half has a power of two of pieces, which keeps its products at a full length. */
static Status split_pieces(Splitter *splitter, size_t count, Block *block) {
    if (count == 1) return next_piece(splitter, block);
    const Variant *variant = splitter->variant;
    uint32_t order = (uint32_t)splitter->terms->order;
    size_t level = (size_t)(63 - __builtin_clzll(count - 1)), half = (size_t)1 << level;
    Block left, right;
    clear(&left, order), clear(&right, order);
    Status status = split_pieces(splitter, half, &left);
    if (status == DONE) status = split_pieces(splitter, count - half, &right);
    if (status == DONE && order > 1)
        status = advance(variant, order, splitter->terms->matrices + level * order * order, &right);
    if (status == DONE) status = merge(variant, order, &left, &right, block);
    block_free(&left, order);
    block_free(&right, order);
    return status;
}

Status split(const Variant *variant, const Terms *terms, Block *block) {
    Splitter splitter = {.variant = variant, .terms = terms};
    Status status = split_pieces(&splitter, piece_count(terms), block);
    for (size_t lane = 0; lane < MAX_LANES; lane++) block_free(&splitter.ready[lane], terms->order);
    return status;
}
