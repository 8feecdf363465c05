import pytest
from gmpy2 import mpz
from kernel_calls import PATTERNS, all_ones, check, every_variant, lengthy, random_limbs

pytestmark = every_variant


@pytest.mark.parametrize("short", [1, 20, 73, 74, 600, 2340, *lengthy(2341)])
def test_long_operands_times_short_ones(variant, short):
    """The sums change their sign from slice to slice, and some slices are empty."""
    for pattern in PATTERNS:
        for long in (8 * short + 512, 37 * short + 2305):
            x, y, z = pattern(long), -random_limbs(long - 200), all_ones(300 + short) << 64 * long
            a, b = pattern(short), random_limbs(short) >> 17
            sums = [[(0, 3)], [(3, 0), (1, 4)], [(4, 1)], [(2, 3), (1, 3)], [(0, 5)]]
            check(variant, [x, y, z, a, b, mpz(0)], sums)
