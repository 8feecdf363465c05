/* All the products of a transform modulo one prime.
 *
 * The recursion takes every operand down a node, multiplies at the bottom and brings
 * every result back up before it turns to the next node. So it suits any size of cache.
 */
#pragma once

#include "passes.h"

/* A leaf is a node whose roots are all laid out at once. */
enum { LEAF_LOG = 11, TASK_COLUMNS = 1 << 11 };

typedef struct {
    size_t offset, index;
    int log;
} Node;

INLINE vec root_at(const Roots *roots, size_t index, Modulus m) {
    size_t upper = index >> LOW_ROOT_BITS;
    vec low = splat(roots->low[index % (1 << LOW_ROOT_BITS)]);
    vec middle = splat(roots->middle[upper % (1 << MIDDLE_ROOT_BITS)]);
    return multiply(multiply(low, middle, m), splat(roots->high[upper >> MIDDLE_ROOT_BITS]), m);
}

/* The rows of roots for `layers` layers below a node. Those past the table are computed
 * into `spare`, which has room for 2^layers + LANES·LANES_LOG doubles. */
static void lay_out_roots(const double **rows, double *spare, const Prime *prime,
                          const Roots *roots, size_t index, int layers) {
    const Modulus m = modulus_of(prime);
    for (int d = 0; d < layers; d++) {
        size_t first = index << d, count = (size_t)1 << d;
        if (first + count <= 1 << LOW_ROOT_BITS) {
            rows[d] = roots->low + first;
            continue;
        }
        Factor base = factor_of(root_at(roots, first, m), m);
        rows[d] = spare;
        for (size_t i = 0; i < count; i += LANES, spare += LANES)
            store(spare, times(load(roots->low + i), base, m));
    }
}

/* Node j of the first row of roots, within a leaf. */
static void convolve_small(const Segment *segment, size_t offset, int log, RootRows forward,
                           RootRows backward, size_t j) {
    int above_tiles = log - TILE_LOG;
    int layers = above_tiles <= 3 ? above_tiles : above_tiles <= 5 ? 2 : 3;
    size_t part = (size_t)1 << (log - layers), parts = (size_t)1 << layers;
    Columns all = {offset, log, layers, 0, part};
    forward_pass(segment, all, forward, j);
    if (layers == above_tiles)
        multiply_tiles(segment, offset, parts, forward + layers, backward + layers, j * parts);
    else
        for (size_t i = 0; i < parts; i++)
            convolve_small(segment, offset + i * part, log - layers, forward + layers,
                           backward + layers, j * parts + i);
    backward_pass(segment, all, backward, j);
}

static void convolve_leaf(const Segment *segment, Node node) {
    const Prime *prime = segment->prime;
    _Alignas(64) double spare[2][(1 << LEAF_LOG) + LANES * LANES_LOG];
    const double *forward[LEAF_LOG], *backward[LEAF_LOG];
    lay_out_roots(forward, spare[0], prime, &prime->forward, node.index, node.log);
    lay_out_roots(backward, spare[1], prime, &prime->backward, node.index, node.log);
    convolve_small(segment, node.offset, node.log, forward, backward, 0);
}

/* A node above the leaves: a pass of three layers, whose columns and children are tasks. */
typedef struct {
    Segment segment;
    Node node;
    const double *forward[3], *backward[3];
    _Alignas(64) double spare[2][8 + LANES * LANES_LOG + LANES];
} Branch;

/* Nodes whose passes go side by side. Task i of a pass belongs to branch i mod count. */
typedef struct {
    Branch *branches;
    size_t count;
} Branches;

static void convolve_nodes(Branch *branches, size_t count, Team *team);

static size_t column_count(Node node) {
    return node.log > LEAF_LOG ? (size_t)1 << (node.log - 3) : 0;
}

INLINE void pass_task(const Branches *all, size_t task, bool is_forward) {
    const Branch *branch = &all->branches[task % all->count];
    const size_t from = task / all->count * TASK_COLUMNS;
    const size_t to = least(from + TASK_COLUMNS, column_count(branch->node));
    const Columns columns = {branch->node.offset, branch->node.log, 3, from, to};
    if (from >= to) return;
    if (is_forward) forward_pass(&branch->segment, columns, branch->forward, 0);
    else backward_pass(&branch->segment, columns, branch->backward, 0);
}

static void forward_task(void *all, size_t task) { pass_task(all, task, true); }
static void backward_task(void *all, size_t task) { pass_task(all, task, false); }

static void child_task(void *context, size_t task) {
    const Branches *all = context;
    const Branch *branch = &all->branches[task / 8];
    const Node node = branch->node;
    const size_t child = task % 8;
    if (node.log <= LEAF_LOG) {
        if (!child) convolve_leaf(&branch->segment, node);
        return;
    }
    Branch part;
    part.segment = branch->segment;
    Team *team = part.segment.transform->team;
    const int log = node.log - 3;
    part.node = (Node){node.offset + (child << log), 8 * node.index + child, log};
    if (part.node.log <= LEAF_LOG) convolve_leaf(&part.segment, part.node);
    else convolve_nodes(&part, 1, part.node.log >= LEAST_LONG_LOG ? team : NULL);
}

/* The first of them is the largest. */
static void convolve_nodes(Branch *branches, size_t count, Team *team) {
    for (Branch *branch = branches; branch < branches + count; branch++) {
        const Prime *prime = branch->segment.prime;
        const size_t index = branch->node.index;
        lay_out_roots(branch->forward, branch->spare[0], prime, &prime->forward, index, 3);
        lay_out_roots(branch->backward, branch->spare[1], prime, &prime->backward, index, 3);
    }
    Branches all = {branches, count};
    const size_t tasks = count * ((column_count(branches->node) + TASK_COLUMNS - 1) / TASK_COLUMNS);
    run_tasks(team, forward_task, &all, tasks, false);
    run_tasks(team, child_task, &all, 8 * count, branches->node.log - 3 >= LEAST_LONG_LOG);
    run_tasks(team, backward_task, &all, tasks, false);
}

/* Joining the segments. Every later modulus divides x^n − 1 for a segment of size n, so if
 * r is the result modulo x^n + 1, the whole is r + (x^n + 1)·g with g ≡ (whole − r)/2 modulo
 * each later one. That leaves the same problem for g, with one segment fewer. */
typedef struct {
    const Branch *branches; /* one for each prime */
    size_t prime_count, task_columns;
} Joining;

/* later ← (later·rescale − earlier modulo the later segment)/2 */
INLINE void subtract_segment(double *later, size_t later_size, const double *earlier,
                             size_t earlier_size, double rescale, double wrap, size_t from,
                             size_t to, Modulus m) {
    Factor factor = factor_of(splat(rescale), m);
    for (size_t i = from; i < to; i += LANES) {
        vec x = times(load(later + i), factor, m);
        for (size_t k = i; k < earlier_size; k += 2 * later_size)
            x = reduce(x - FMA(load(earlier + k + later_size), splat(wrap), load(earlier + k)), m);
        store(later + i, halved(x, splat(0.5), m));
    }
}

/* A task takes some columns, counted modulo the size of the last segment. The results end
 * up at most 1.3 + 2·0.76, and multiplied by the size of the first segment. */
static void join_task(void *context, size_t task) {
    const Joining *joining = context;
    const Segment *segment = &joining->branches[task % joining->prime_count].segment;
    const Transform *transform = segment->transform;
    const Modulus m = modulus_of(segment->prime);
    const int last = transform->segment_count - 1;
    size_t sizes[MAX_SEGMENTS], starts[MAX_SEGMENTS + 1] = {0};
    for (int s = 0; s <= last; s++) {
        sizes[s] = (size_t)1 << transform->segment_logs[s];
        starts[s + 1] = starts[s] + sizes[s];
    }
    const size_t width = joining->task_columns, first = task / joining->prime_count * width;

    for (size_t k = 0; k < transform->sums->result_count; k++) {
        double *row = segment->rows + k * transform->stride;
        for (int s = 0; s < last; s++)
            for (int later = s + 1; later <= last; later++)
                for (size_t from = first; from < sizes[later]; from += sizes[last])
                    subtract_segment(row + starts[later], sizes[later], row + starts[s], sizes[s],
                                     s ? 1 : (double)(sizes[0] / sizes[later]),
                                     later == last ? 1 : -1, from, from + width, m);
        for (int s = last - 1; s >= 0; s--)
            for (size_t from = starts[s] + first; from + sizes[s] < transform->length;
                 from += sizes[last])
                for (size_t i = from; i < from + width; i += LANES)
                    store(row + i, load(row + i) + load(row + i + sizes[s]));
    }
}

static void convolve(const Transform *transform, size_t first_prime, size_t prime_count) {
    Branch branches[MAX_SEGMENTS * MAX_PRIMES], *branch = branches;
    const int last = transform->segment_count - 1;
    size_t offset = 0;
    for (int s = 0; s <= last; offset += (size_t)1 << transform->segment_logs[s++])
        for (size_t k = first_prime; k < first_prime + prime_count; k++, branch++) {
            const int log = transform->segment_logs[s];
            const bool is_cyclic = s == last && !transform->sums->wrap;
            double *rows = transform->rows + k * transform->prime_rows * transform->stride;
            branch->segment = (Segment){transform, primes() + k, rows, log, is_cyclic ? 1 : -1};
            branch->node = (Node){offset, !is_cyclic, log};
        }
    /* Few threads do better to finish a segment while it is in the cache. */
    const size_t count = (size_t)(branch - branches);
    const size_t step = has_idle(transform->team, 2) ? count : 1;
    for (size_t i = 0; i < count; i += step) convolve_nodes(branches + i, step, transform->team);
    const size_t columns = (size_t)1 << transform->segment_logs[last];
    Joining joining = {branches, prime_count, least(columns, TASK_COLUMNS)};
    const size_t tasks = last ? prime_count * columns / joining.task_columns : 0;
    run_tasks(transform->team, join_task, &joining, tasks, false);
}
