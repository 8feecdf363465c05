/* The vector code for x86-64 processors with AVX2. */
#include "kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma,bmi2"))), apply_to = function)
#else
#pragma GCC target("avx2,fma,bmi2")
#endif

#define VARIANT avx2
#define LANES 4
#define REGISTERS 16
#define FMA(a, b, c) _mm256_fmadd_pd(a, b, c)
#define FMS(a, b, c) _mm256_fmsub_pd(a, b, c)
#define FNMA(a, b, c) _mm256_fnmadd_pd(a, b, c)
#define MINIMUM(a, b) _mm256_min_pd(a, b)
#define ALL_ZERO(a) (!_mm256_movemask_pd(_mm256_cmp_pd(a, _mm256_setzero_pd(), _CMP_NEQ_OQ)))
#define SPREAD_2(p) _mm256_permute_pd(_mm256_broadcast_pd((const __m128d *)(p)), 0xc)
#define WIDENED(p) _mm_cvtepi16_epi32(_mm_loadl_epi64((const __m128i *)(p)))
#define TO_DOUBLES(a) _mm256_cvtepi32_pd((__m128i)(a))
#include "vector/variant.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
