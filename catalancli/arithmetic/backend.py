"""Integer multiplication, and the one place that picks who does it."""

import math
from collections.abc import Sequence
from functools import partial

import gmpy2
from gmpy2 import mpz

from catalancli.arithmetic import cores

Sums = Sequence[Sequence[tuple[int, int]]]
"""For each result, the pairs of operand positions whose products add up to it."""

# Below this size, handing the GIL over costs more than the product.
_RELEASE_GIL_BITS = 1 << 15
_FORK_BITS = 1 << 20
_without_gil = gmpy2.context(allow_release_gil=True)


def name() -> str:
    """The backend in use."""
    return "gmpy2"


def multiply(a: mpz, b: mpz) -> mpz:
    if min(a.bit_length(), b.bit_length()) < _RELEASE_GIL_BITS:
        return a * b
    cores.stop_if_cancelled()
    return _without_gil.mul(a, b)


def sums_of_products(operands: Sequence[mpz], sums: Sums) -> list[mpz]:
    """Several sums of products at once, so that the kernel transforms each operand once."""
    pairs = [(operands[i], operands[j]) for terms in sums for i, j in terms]
    products = iter(_multiply_all(pairs))
    return [sum((next(products) for _ in terms[1:]), next(products)) for terms in sums]


def _multiply_all(pairs: Sequence[tuple[mpz, mpz]]) -> list[mpz]:
    if len(pairs) == 1 or pairs[0][0].bit_length() < _FORK_BITS:
        return [multiply(a, b) for a, b in pairs]
    half = len(pairs) // 2
    first, second = cores.both(
        partial(_multiply_all, pairs[:half]), partial(_multiply_all, pairs[half:])
    )
    return first + second


def power(base: int, exponent: int) -> mpz:
    """base ** exponent, which gmpy2 would compute with the GIL held."""
    if exponent * base.bit_length() < 4 * _RELEASE_GIL_BITS:
        return mpz(base) ** exponent
    root = power(base, exponent // 2)
    square = multiply(root, root)
    return square * base if exponent % 2 else square


def product_seconds(bits: float) -> float:
    """About how long one core takes to multiply two numbers of this size."""
    return 1e-6 + 6e-11 * bits * math.log2(bits + 2) ** 1.6
