"""The kernel, and operands for it. A file that imports this is skipped where none is built."""

import gmpy2
import pytest
from gmpy2 import mpz

from catalancli.arithmetic.backend import VARIANTS

kernel = pytest.importorskip("catalancli.arithmetic.kernel._native", exc_type=ImportError)
every_variant = pytest.mark.parametrize("variant", VARIANTS)
needs_a_variant = pytest.mark.skipif(not VARIANTS, reason="no variant runs on this processor")

THREE_PRIME_PRODUCTS = 2_790_000
RANDOM = gmpy2.random_state(1997)


def random_limbs(count):
    return gmpy2.mpz_urandomb(RANDOM, 64 * count)


def all_ones(count):
    return (mpz(1) << 64 * count) - 1


def largest_digits(count):
    """The kernel reads limbs as signed, so these make the largest coefficients."""
    return all_ones(count) // (2**64 - 1) * (2**63 - 1)


def most_negative_digits(count):
    return all_ones(count) // (2**64 - 1) << 63


PATTERNS = [random_limbs, all_ones, largest_digits, most_negative_digits]


def team(threads):
    found = kernel.team()
    kernel.lend(found, threads - 1)
    return found


def check(variant, operands, sums, threads=1):
    expected = [sum(operands[i] * operands[j] for i, j in pairs) for pairs in sums]
    # Not a bare comparison: pytest would try to print the numbers.
    same = kernel.sums_of_products(variant, operands, sums, team(threads)) == expected
    assert same, [operand.bit_length() for operand in operands]


def lengthy(*values):
    return [pytest.param(value, marks=pytest.mark.lengthy) for value in values]
