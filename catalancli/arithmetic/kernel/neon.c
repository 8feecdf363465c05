/* The vector code for 64-bit ARM processors. */
#include "kernel.h"

#ifdef __AARCH64EL__
#include <arm_neon.h>

#define VARIANT neon
#define LANES 2
#define REGISTERS 32
#define FMA(a, b, c) vfmaq_f64(c, a, b)
#define FMS(a, b, c) vfmaq_f64(-(c), a, b)
#define FNMA(a, b, c) vfmsq_f64(c, a, b)
#define MINIMUM(a, b) vminq_f64(a, b)
#define ALL_ZERO(a) (vmaxvq_f64(vabsq_f64(a)) == 0)
#define WIDENED(p) ((int32x2_t){(p)[0], (p)[1]})
#define TO_DOUBLES(a) vcvtq_f64_s64(vmovl_s32((int32x2_t)(a)))
#include "vector/variant.h"
#endif
