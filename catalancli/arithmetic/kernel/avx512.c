/* The vector code for x86-64 processors with AVX-512. */
#include "kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,avx2,fma,bmi2"))), \
                             apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,avx2,fma,bmi2")
#endif

#define VARIANT avx512
#define LANES 8
#define REGISTERS 32
#define FMA(a, b, c) _mm512_fmadd_pd(a, b, c)
#define FMS(a, b, c) _mm512_fmsub_pd(a, b, c)
#define FNMA(a, b, c) _mm512_fnmadd_pd(a, b, c)
#define MINIMUM(a, b) _mm512_min_pd(a, b)
#define ALL_ZERO(a) (!_mm512_cmpneq_pd_mask(a, _mm512_setzero_pd()))
#define SPREAD_2(p) _mm512_broadcast_f64x2(_mm_loadu_pd(p))
#define SPREAD_4(p) _mm512_broadcast_f64x4(_mm256_loadu_pd(p))
#define WIDENED(p) _mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)(p)))
#define TO_DOUBLES(a) _mm512_cvtepi32_pd((__m256i)(a))
#include "vector/variant.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
