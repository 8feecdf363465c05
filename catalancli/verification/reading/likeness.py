"""Whether some digits are meant to be certain others, errors and all.

This only chooses which numbers of a file are checked, and finds digits that a break has
cut off. It never makes a digit count as right.
"""

import math

from catalancli.arithmetic.radix import Numeral

WINDOW = 256
"""The digits of each side that are looked at."""

LIKELY, POSSIBLE = 20, 8
"""Bits of evidence: seven and three matching decimal digits."""

_MISMATCH_BITS = 3
_ALIGNED = 64
_RUN_BITS = 36
_BEGINNING = 40


def evidence(found: str, expected: str, base: int) -> float:
    """The most bits by which any prefix of `found` agrees better than by chance."""
    gain, total, best = math.log2(base), 0.0, 0.0
    for ours, theirs in zip(found[:_ALIGNED], expected, strict=False):
        total += gain if ours == theirs else -_MISMATCH_BITS
        best = max(best, total)
    return best


def share_a_run(found: str, expected: str, base: int) -> bool:
    """Whether a long run of digits is in both, however far shifted."""
    length, found = math.ceil(_RUN_BITS / math.log2(base)), found[:WINDOW]
    runs = (found[start : start + length] for start in range(len(found) - length + 1))
    return any(run in expected and run.strip(run[0]) for run in runs)


class Likeness:
    """Recognises one part of a value from its leading digits."""

    def __init__(self, part: Numeral, base: int) -> None:
        self._base = base
        self._leading = (part.whole + part.places).lstrip("0")[:WINDOW]
        self._places = part.places.lstrip("0")[:WINDOW]

    def aligned(self, digits: str) -> float:
        """The evidence that these digits start as the value does, or as its places do."""
        digits = digits.lstrip("0")
        return max(evidence(digits, ours, self._base) for ours in {self._leading, self._places})

    def shifted(self, digits: str) -> bool:
        return share_a_run(digits.lstrip("0"), self._leading, self._base)

    def begins_within(self, digits: str) -> bool:
        return len(self._leading) >= _BEGINNING and self._leading[:_BEGINNING] in digits
