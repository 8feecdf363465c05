/* The layers of the transform, on vectors in registers.
 *
 * Node j of the transform holds a polynomial modulo x^2n − w[j]². A forward layer splits it
 * into its children 2j and 2j + 1, modulo x^n ∓ w[j]. A backward layer joins them again,
 * and doubles the polynomial. Sizes are multiples of p, by the lemma of modular.h.
 */
#pragma once

#include "modular.h"

/* A tile is eight vectors: its last layers lie inside the vectors. */
enum { TILE_LOG = 3 + LANES_LOG, TILE = 1 << TILE_LOG };

/* One group of eight vectors leaves the processor waiting for its own results. So the layers take
 * GROUPS of them in turn: neighbouring columns, or neighbouring tiles. */
enum { GROUPS = 2 };
typedef vec Group[8];
typedef Factor Heap[8];
#define EACH_GROUP UNROLLED for (int g = 0; g < GROUPS; g++)

/* rows[d] holds the roots of the nodes d layers below some node, from left to right. */
typedef const double *const *RootRows;

/* The roots for `layers` layers from node j of the first row on, as a heap from index 1. */
INLINE void gather_roots(Factor *heap, RootRows rows, size_t j, int layers, Modulus m) {
    UNROLLED for (int d = 0; d < layers; d++)
        UNROLLED for (int i = 0; i < 1 << d; i++)
            heap[(1 << d) + i] = factor_of(splat(rows[d][(j << d) + i]), m);
}

/* Layers `first` up to `layers` ≤ 3 on 2^layers vectors.
 *
 * If x[0] ≤ 0.51 and the others are at most 2.5, so are the results. What gets multiplied
 * is at most 2.5, 3.13 and 3.79 in the three layers, and each result is x[0] plus one
 * product from each: 0.51 + 0.625 + 0.657 + 0.69 < 2.5. */
INLINE void forward_layers(Group *x, int first, int layers, const Heap *heaps, Modulus m) {
    UNROLLED for (int d = first; d < layers; d++) {
        int half = 1 << (layers - 1 - d);
        UNROLLED for (int i = 0; i < 1 << layers; i++) EACH_GROUP {
            if (i & half) continue;
            vec product = times(x[g][i + half], heaps[g][(1 << d) + (i >> (layers - d))], m);
            x[g][i + half] = x[g][i] - product;
            x[g][i] += product;
        }
    }
}

/* Takes and leaves vectors of at most 1.3. By position modulo 4, they are at most
 *   2.6, 0.63, 2.6, 0.63      after the first layer,
 *   5.2*, 1.26, 0.76, 0.57    after the second,
 * and the sums of the third are at most 1.01, 2.52*, 1.52*, 1.14. The stars get reduced. */
INLINE void backward_layers(Group *x, int layers, const Heap *heaps, Modulus m) {
    UNROLLED for (int step = 0; step < layers; step++) {
        int d = layers - 1 - step, half = 1 << step;
        UNROLLED for (int i = 0; i < 1 << layers; i++) EACH_GROUP {
            if (i & half) continue;
            vec sum = x[g][i] + x[g][i + half], difference = x[g][i] - x[g][i + half];
            x[g][i + half] = times(difference, heaps[g][(1 << d) + (i >> (layers - d))], m);
            bool large = step == 2 ? i == 1 || i == 2 : step == 1 ? i % 4 == 0 : layers == 1;
            x[g][i] = large ? reduce(sum, m) : sum;
        }
    }
}

/* The roots for a pair of vectors of tile j, `depth` layers inside the vectors. */
INLINE vec inner_roots(RootRows rows, size_t j, int pair, int depth) {
    return for_nodes(rows[3 + depth] + ((4 * j + (size_t)pair) << (depth + 1)), depth);
}

/* All the layers of tiles from j on.
 * Those inside the vectors multiply at most 2.5, 3.13 and 3.79, and the last reduces its other
 * operand, so the values come out at most 0.501 + 0.69 < 1.2. */
INLINE void forward_tiles(Group *x, const Heap *heaps, RootRows rows, size_t j, Modulus m) {
    EACH_GROUP x[g][0] = reduce(x[g][0], m);
    forward_layers(x, 0, 3, heaps, m);
    UNROLLED for (int depth = 0; depth < LANES_LOG; depth++)
        UNROLLED for (int pair = 0; pair < 4; pair++) EACH_GROUP {
            vec *two = x[g] + 2 * pair;
            vec low = two[0], high = two[1];
            line_up(&low, &high, depth);
            vec product = multiply(high, inner_roots(rows, j + g, pair, depth), m);
            if (depth == LANES_LOG - 1) low = reduce(low, m);
            two[0] = low + product;
            two[1] = low - product;
        }
}

/* Takes and leaves at most 1.3. Every second layer reduces its sums, the outermost among
 * them, so nothing above 5.2 is multiplied. */
INLINE void backward_tiles(Group *x, const Heap *heaps, RootRows rows, size_t j, Modulus m) {
    UNROLLED for (int depth = LANES_LOG - 1; depth >= 0; depth--)
        UNROLLED for (int pair = 0; pair < 4; pair++) EACH_GROUP {
            vec *two = x[g] + 2 * pair;
            vec low = two[0] + two[1];
            vec high = multiply(two[0] - two[1], inner_roots(rows, j + g, pair, depth), m);
            if (depth % 2 == 0) low = reduce(low, m);
            undo_line_up(&low, &high, depth);
            two[0] = low, two[1] = high;
        }
    backward_layers(x, 3, heaps, m);
}
