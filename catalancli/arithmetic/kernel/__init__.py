"""The compiled kernel on gmpy2's integers. Importing it fails if it was not built."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate

from gmpy2 import mpz

from catalancli.arithmetic import cores
from catalancli.arithmetic.kernel import _native as native
from catalancli.arithmetic.limbs import Blank, limb_count, to_limbs

__all__ = ["native", "signed_limbs", "sums_of_products"]

_LIMBS_PER_THREAD = 1 << 14


def signed_limbs(integers: Iterable[int | mpz]) -> tuple[tuple[bool, memoryview], ...]:
    return tuple([(x < 0, to_limbs(x)) for x in integers])


def sums_of_products(
    variant: str, operands: Sequence[mpz], sums: Sequence[Sequence[tuple[int, int]]]
) -> list[mpz]:
    """All the sums by one transform, on this core and on any that are idle."""
    factors = [operands[i] for pairs in sums for pair in pairs for i in pair]
    # Only what is used gets transformed, and only once, however often it is listed.
    distinct = {id(x): x for x in factors}
    slots = {identity: slot for slot, identity in enumerate(distinct)}
    positions = array("I", [slots[id(x)] for x in factors])
    limbs = [limb_count(x) for x in operands]
    sizes = [1 + max(limbs[i] + limbs[j] for i, j in pairs) for pairs in sums]
    ends = array("I", accumulate(map(len, sums)))
    blanks = [Blank(size) for size in sizes]
    results = tuple((False, blank.limbs) for blank in blanks)
    sources = signed_limbs(distinct.values())
    with cores.borrowed(max(sizes) // _LIMBS_PER_THREAD - 1) as helpers:
        counts = native.sums_of_products(variant, sources, positions, ends, results, 1 + helpers)
    del sources
    return [blanks.pop(0).finish(count) for count in counts]
