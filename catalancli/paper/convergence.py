"""Measuring how many digits a formula gets right with so many terms."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.series.engine import Engine
from catalancli.values.formula import Formula, Value

_MOST_STRETCH = 3
_RUNGS = 25
_LEAST_TERMS = 50
_SPAN_BITS = 333  # the fewest terms that give 100 digits set the span
_MOST_BITS = 8192
_REFERENCE_BITS = 256


class Measurement(NamedTuple):
    terms: int
    digits: float


class Experiment:
    """Each formula at a ladder of low precisions, against a far more precise reference."""

    def __init__(self, value: Value) -> None:
        self.value = value
        self.formulas = [f for f in value.formulas() if f.workload(_SPAN_BITS).terms]
        needs = (formula.workload(_SPAN_BITS).terms for formula in self.formulas)
        self.most_terms = max(_LEAST_TERMS, min(needs, default=0))
        # A formula of many series has many terms at any precision. Stretch a little for it.
        fewest = (2 * formula.workload(1).terms for formula in self.formulas)
        within_reach = [terms for terms in fewest if terms <= _MOST_STRETCH * self.most_terms]
        self.most_terms = max([self.most_terms, *within_reach])
        self._ladders = [self._ladder(formula) for formula in self.formulas]
        self._reference_bits = _REFERENCE_BITS + max(
            map(max, filter(None, self._ladders)), default=0
        )

    def _ladder(self, formula: Formula) -> list[int]:
        """For evenly spaced counts of terms, the highest precision that takes no more.

        At a lower one the rounding of the result would hide what the terms achieve.
        """
        terms_at = cache(lambda precision: formula.workload(precision).terms)
        counts = (self.most_terms * rung // _RUNGS for rung in range(1, _RUNGS + 1))
        precisions = {bisect_right(range(1, _MOST_BITS), count, key=terms_at) for count in counts}
        return sorted(precisions - {0})

    def seconds(self) -> float:
        reference = self.value.automatic(self._reference_bits).workload(self._reference_bits)
        pairs = zip(self.formulas, self._ladders, strict=True)
        return reference.seconds + sum(f.workload(b).seconds for f, ladder in pairs for b in ladder)

    def run(self, engine: Engine) -> dict[str, list[Measurement]]:
        """The points of each formula that has a series, by its name."""
        bits = self._reference_bits
        reference = self.value.automatic(bits).evaluate(bits, engine)
        curves = {}
        for formula, ladder in zip(self.formulas, self._ladders, strict=True):
            digits = {}
            for precision in ladder:
                try:
                    balls = formula.evaluate(precision, engine)
                except WideBallError:
                    continue
                digits[formula.workload(precision).terms] = correct_digits(balls, reference)
            curves[formula.name] = [Measurement(*pair) for pair in sorted(digits.items())]
        return curves


def correct_digits(balls: Sequence[Ball], reference: Sequence[Ball]) -> float:
    """−log10 of the distance from the midpoints to the reference. The radii play no part."""
    error = max(
        abs(ball.center().upper() - end)
        for ball, true in zip(balls, reference, strict=True)
        for end in (true.lower(), true.upper())
    )
    return max(0.0, math.log10(int(error.denominator)) - math.log10(int(error.numerator)))
