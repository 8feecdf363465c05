"""Choosing which residues share a paired series.

A sum Σ c(a)·ψ′(a/q) with c(q − a) = −c(a) needs one of a and q − a, by reflection. Two
residues with c(b) = −c(a) make one series, whose degree is 9, or 8 if 3a ≡ 2b or b ≡ a + q/2,
or 7 if b ≡ 2a. A residue that is left over takes y = 1, with degree 7. The cost goes with the
degree, so the best choice has as many pairs as possible, and the most of the cheap kinds.
"""

from collections.abc import Callable, Iterator, Mapping
from math import gcd
from typing import NamedTuple


class Pair(NamedTuple):
    """ψ′(a/q) − ψ′(b/q). A residue on its own has b = q."""

    a: int
    b: int


def choose_pairs(weights: Mapping[int, int], q: int) -> list[Pair]:
    """Pairs that hold one of a and q − a, for every residue a that has a weight.

    The weights stand for c(a): two are equal or opposite exactly where the c(a) are.
    """
    free, pairs = dict(weights), []

    def take(a: int, b: int) -> bool:
        if a not in free or free.get(b) != -free[a] or a + b == q:
            return False
        for residue in (a, q - a, b, q - b):
            del free[residue]
        pairs.append(Pair(a, b))
        return True

    steps = list(_cheap_steps(q))
    for number, step in enumerate(steps):
        for a in weights:
            # Along a cycle of the step, neighbours pair off. Where the cycle is odd, the one
            # that is left takes a dearer step to another cycle, which goes on from there.
            while a in free:
                if take(a, b := step(a)):
                    a = step(b)
                elif (
                    a != b
                    and _may_pair(weights, a, b)
                    and (hop := next((s(a) for s in steps[number + 1 :] if take(a, s(a))), None))
                ):
                    a = step(hop)
                else:
                    break

    waiting: dict[int, int] = {}
    for a in [a for a, weight in free.items() if weight > 0]:
        if (other := waiting.pop(free[a], None)) is None:
            waiting[free[a]] = a
        else:
            take(other, q - a)
    # Thirds pair with their own mirror image, with degree 5.
    return pairs + [Pair(a, q - a if 3 * a % q == 0 else q) for a in waiting.values()]


def _may_pair(weights: Mapping[int, int], a: int, b: int) -> bool:
    return weights.get(b) == -weights[a]


def _cheap_steps(q: int) -> Iterator[Callable[[int], int]]:
    """The functions that take a residue a to a partner b, the cheapest kind first."""
    if q % 2 == 0:
        yield lambda a: (a + q // 2) % q
        return
    yield lambda a: 2 * a % q
    if gcd(3, q) == 1:
        yield lambda a: 3 * a * (q + 1) // 2 % q
