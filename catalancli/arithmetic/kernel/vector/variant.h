/* All the vector code, for the instruction set that the including file describes. */
#include "convolution.h"
#include "extraction.h"
#include "fourier.h"
#include "pieces.h"
#include "recombination.h"

#define QUOTED_(name) #name
#define QUOTED(name) QUOTED_(name)
#define SYMBOL_(name) name##_variant
#define SYMBOL(name) SYMBOL_(name)

const Variant SYMBOL(VARIANT) = {
    QUOTED(VARIANT), LANES, convolve, recombine, by_fourier, pieces, sum_quotients};
