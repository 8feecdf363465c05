"""Which small prime powers divide Q(k) and R(k), read off their linear factors.

From this table the kernel finds the factor that T, Q and R of a piece share
(kernel/vector/common_factor.h). Leaving a row out only makes that factor smaller.
"""

import math
from array import array
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Protocol

from gmpy2 import is_prime, remove

# A prime far above the length of a piece seldom divides two of its terms.
_LARGEST_MODULUS = 1024


class _Factored(Protocol):
    """A polynomial that this constant and these linear factors divide."""

    @property
    def constant(self) -> int: ...

    @property
    def factors(self) -> tuple[tuple[int, int], ...]: ...

    def __hash__(self) -> int: ...


@lru_cache(maxsize=8)
def divisor_table(q: _Factored, r: _Factored) -> "array[int]":
    """Rows of prime, modulus, root, and how often the prime divides Q and R there."""
    table = array("q")
    for prime in filter(is_prime, range(2, _LARGEST_MODULUS)):
        in_q, in_r = Counter(_progressions(q, prime)), Counter(_progressions(r, prime))
        if in_q and in_r:
            for key in sorted(in_q.keys() | in_r.keys()):
                table.extend((prime, *key, in_q[key], in_r[key]))
    return table


def _progressions(product: _Factored, prime: int) -> Iterator[tuple[int, int]]:
    """A (modulus, root) for each time that the prime divides the product at k ≡ root."""
    constant = product.constant
    for slope, offset in product.factors:
        content = math.gcd(slope, offset)
        constant, slope, offset = constant * content, slope // content, offset // content
        modulus = prime
        while slope % prime and modulus <= _LARGEST_MODULUS:
            yield modulus, -offset * pow(slope, -1, modulus) % modulus
            modulus *= prime
    yield from [(1, 0)] * remove(constant, prime)[1]
