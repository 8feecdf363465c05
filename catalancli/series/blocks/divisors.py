"""Which small prime powers divide Q(k) and R(k), read off their linear factors.

From this table the kernel finds the factor that T, Q and R of a piece share
(kernel/vector/common_factor.h). Leaving a row out only makes that factor smaller.
"""

import math
from array import array
from collections import Counter
from functools import lru_cache
from typing import Protocol

from gmpy2 import is_prime, remove

# A prime far above the length of a piece seldom divides two of its terms.
PRIME_LIMIT = 512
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
    table, sides = array("q"), [_primitive_factors(q), _primitive_factors(r)]
    for prime in filter(is_prime, range(2, PRIME_LIMIT)):
        counts: dict[tuple[int, int], list[int]] = {}
        for side, (constant, factors) in enumerate(sides):
            if constant % prime == 0:
                counts.setdefault((1, 0), [0, 0])[side] = remove(constant, prime)[1]
            for (slope, offset), times in factors.items():
                modulus = prime
                while slope % prime and modulus <= _LARGEST_MODULUS:
                    root = -offset * pow(slope, -1, modulus) % modulus
                    counts.setdefault((modulus, root), [0, 0])[side] += times
                    modulus *= prime
        if counts and all(map(any, zip(*counts.values(), strict=True))):
            for key in sorted(counts):
                table.extend((prime, *key, *counts[key]))
    return table


def _primitive_factors(product: _Factored) -> tuple[int, Counter[tuple[int, int]]]:
    """A constant, and how often each linear factor without one occurs."""
    constant, factors = product.constant, Counter[tuple[int, int]]()
    for slope, offset in product.factors:
        content = math.gcd(slope, offset)
        constant *= content
        factors[slope // content, offset // content] += 1
    return constant, factors
