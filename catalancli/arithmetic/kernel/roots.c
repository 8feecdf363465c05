/* The complex roots of unity for vector/fourier.h, from integer arithmetic alone.
 *
 * Errors count in units of 2^−62. Halving an angle of at most π/2 turns the errors c and s of its
 * cosine and sine into at most d = 0.36c + 1 and 0.71s + d + 1, so a base root is off by less than
 * 10. An entry is a product of at most 15 of those, and each product rounds by less than 2. With
 * the rounding to doubles, it is off by less than 180·2^−62 + 2^−53.5 < 1.1·2^−53.
 */

#include "kernel.h"

enum { POINT = 62 };
_Static_assert(MOST_FOURIER_LOG <= 15, "the bound above counts the factors");

typedef struct {
    int64_t real, imag;
} Fixed;

static ComplexRoots table;
static Fixed base[MOST_FOURIER_LOG + 2]; /* exp(πi/2^k), from k = 1 on */

static int64_t square_root(wide x) {
    int64_t root = 0;
    for (int64_t bit = (int64_t)1 << POINT; bit; bit /= 2)
        if ((wide)(root + bit) * (root + bit) <= x) root += bit;
    return root;
}

static Fixed halved_angle(Fixed z) {
    const wide half = (wide)1 << (POINT - 1);
    int64_t cosine = square_root((2 * half + z.real) * half);
    return (Fixed){cosine, (int64_t)(z.imag * half / cosine)};
}

/* The entries from `node` on that differ from it in the last `bits` bits. */
static void fill(size_t node, int bits, Fixed z) {
    table.real[node] = (double)z.real * 0x1p-62;
    table.imag[node] = (double)z.imag * 0x1p-62;
    for (int b = 0; b < bits; b++) {
        Fixed w = base[b + 1];
        wide real = (wide)z.real * w.real - (wide)z.imag * w.imag;
        wide imag = (wide)z.real * w.imag + (wide)z.imag * w.real;
        fill(node + ((size_t)1 << b), b,
             (Fixed){(int64_t)(real >> POINT), (int64_t)(imag >> POINT)});
    }
}

static void fill_table(void) {
    base[1] = (Fixed){0, (int64_t)1 << POINT};
    for (int depth = 0; depth < MOST_FOURIER_LOG; depth++) {
        base[depth + 2] = halved_angle(base[depth + 1]);
        fill((size_t)1 << depth, depth, base[depth + 2]);
    }
}

const ComplexRoots *complex_roots(void) {
    static Once once = NOT_YET;
    run_once(&once, fill_table);
    return &table;
}
