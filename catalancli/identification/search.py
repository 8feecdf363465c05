"""The order of the searches, and the check of what they find against all the digits."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from catalancli import costs
from catalancli.identification import single_terms, sums
from catalancli.identification.names import LEAST_SPARE_PLACES, Name, cheapest_name
from catalancli.identification.target import TOLERANCE, Target
from catalancli.series.engine import Engine

_FIRST_BOUND = 1000
_SURE_PLACES = 8  # with so many to spare, no later search will find a better name
_MOST_MAGNITUDE = 1000


class Match(NamedTuple):
    """A name, compared with the digits. `places` counts the significant ones that agree."""

    expression: str
    places: int
    spare_places: float
    is_complete: bool
    """Whether it agrees as far as the digits go."""

    def is_an_answer(self) -> bool:
        return self.is_complete and self.spare_places >= LEAST_SPARE_PLACES


class Search:
    """Single terms first, with discriminants up to `bound`, and then sums.

    `evaluate` gives an expression's value to so many places, by the proved path of `-e`.
    """

    def __init__(
        self,
        target: Target,
        extras: Mapping[str, mpq],
        bound: int,
        evaluate: Callable[[str, int], mpq],
    ) -> None:
        self.target, self.extras, self.bound, self._evaluate = target, extras, bound, evaluate
        first = min(bound, _FIRST_BOUND)
        self._stages = [range(1, first + 1), range(first + 1, bound + 1)]
        self.shapes = sums.shapes(target.length, len(extras), bound)
        self.seconds = sum(map(_seconds, self._stages)) + sum(x.seconds() for x in self.shapes)

    def best_match(self, engine: Engine) -> Match | None:
        """An answer if there is one, or else the name that came nearest."""
        if abs(self.target.exponent + self.target.length) > _MOST_MAGNITUDE:
            return None
        single = self._single_term(engine)
        if single and single.is_an_answer():
            return single
        search, shapes = partial(sums.sum_of_terms, self.target, self.extras), self.shapes
        seconds = sum(shape.seconds() for shape in shapes)
        for name in filter(None, engine.each("sums", search, shapes, len(shapes), seconds)):
            if (match := self._match(name)).is_an_answer() or not single:
                return match
        return single

    def _single_term(self, engine: Engine) -> Match | None:
        target, best = self.target, None
        for sizes in filter(None, self._stages):
            seconds = _seconds(sizes)
            search = partial(single_terms.single_term, target, self.extras, seconds / len(sizes))
            found = engine.each("single terms", search, sizes, len(sizes), seconds)
            best = cheapest_name([best, *found])
            if best and min(target.length, single_terms.DIGITS) - best.cost > _SURE_PLACES:
                break
        return self._match(best) if best else None

    def _match(self, name: Name) -> Match:
        target = self.target
        value = self._evaluate(name.text, max(1, 3 - target.exponent))
        units = abs(value - target.value) / target.unit
        above, below = map(int, max(mpq(1), 2 * units).as_integer_ratio())
        lost = math.log10(above) - math.log10(below)
        places = target.length - (math.ceil(lost - math.log10(2)) if units > 1 else 0)
        return Match(name.text, places, target.evidence() - lost - name.cost, units < TOLERANCE)


def _seconds(sizes: range) -> float:
    return costs.SINGLE_TERMS * len(sizes) * math.sqrt(sizes.stop / _FIRST_BOUND)
