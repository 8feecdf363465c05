"""The value that a file should hold, as far as its claims need it."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TypeVar

from catalancli.arithmetic.radix import Numeral
from catalancli.caching import cached_property
from catalancli.jobs.proving import Proved, Request, UndecidedError
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.values.formula import Value
from catalancli.verification.comparison import WINDOW

T = TypeVar("T")

_MOST_ZEROS = 1 << 17


def truncated_if_possible(compute: Callable[[Request], T], places: int, base: int) -> T:
    """A value that no precision tells from a fraction that ends is taken for that fraction."""
    try:
        return compute(Request(places, base))
    except UndecidedError:
        return compute(Request(places, base, nearest=True))


class Subject:
    """The value, which is read and computed only on demand.

    `expression` is the user's, and may have the x of a table. `is_named` says whether any option
    names a value.
    """

    def __init__(
        self,
        read: Callable[[], Value],
        expression: str | None,
        is_named: bool,
        workplace: Workplace,
    ) -> None:
        self._read, self.expression, self.is_named = read, expression, is_named
        self.workplace = workplace
        self.compute = lru_cache(maxsize=1)(self._compute)

    @cached_property
    def value(self) -> Value:
        return self._read()

    def _compute(self, places: int, base: int) -> Proved:
        return truncated_if_possible(
            lambda x: ValueJob(self.value, x, self.workplace).run(), places, base
        )

    def leading_digits(self, base: int) -> Sequence[Numeral]:
        """Enough places to recognise each part by, however many zeros come first."""
        places = 2 * WINDOW
        while True:
            proved = self.compute(places, base)
            if places > _MOST_ZEROS or all(
                ball.contains_zero() or (part.whole + part.places[:-WINDOW]).strip("0")
                for ball, part in zip(proved.balls, proved.numerals, strict=True)
            ):
                return proved.numerals
            places *= 4
