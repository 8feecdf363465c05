"""From a formula to proved digits: raise the precision until the ball decides them."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.radix import (
    Numeral,
    bits_for,
    conversion_products,
    expand,
    expand_exactly,
    plus_half_a_place,
)
from catalancli.errors import CannotRunError, option
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import products_workload
from catalancli.values.formula import Formula

T = TypeVar("T")

# Guard bits set only how often a second attempt is needed, never what is printed.
GUARD_BITS = 64
_SLOW_GUARD_BITS = 3
_MOST_GUARD_BITS = 1 << 20
# A value that may be exact gets fewer, and a short trial first, so that its end comes soon.
_MOST_DOUBTFUL_BITS, _TRIAL_PLACES = 1 << 14, 500


class Request(NamedTuple):
    """The digits that are asked for."""

    places: int
    base: int = 10
    nearest: bool = False

    def bits(self) -> int:
        return bits_for(self.places, self.base)


class Proved(NamedTuple):
    """For each part of a value, a ball and the digits that all its points share."""

    balls: tuple[Ball, ...]
    numerals: tuple[Numeral, ...]
    precision: int


def is_slow(formula: Formula) -> bool:
    """Whether every further bit multiplies the work."""
    return formula.digits_per_term() == 0


def first_precision(formula: Formula, request: Request) -> int:
    if is_slow(formula):
        return request.bits() + _SLOW_GUARD_BITS
    # However few the places, the result converts to a whole double.
    return max(request.bits() + (formula.guard_bits or GUARD_BITS), GUARD_BITS)


def conversion_workload(request: Request) -> Workload:
    bits = request.bits()
    return products_workload(conversion_products(bits), bits)


def retrying(
    attempt: Callable[[int], T],
    precision: int,
    request: Request,
    before_retry: Callable[[int], None],
    *,
    slow: bool = False,
    most_guard: int = _MOST_GUARD_BITS,
) -> T:
    """The first attempt, from this precision up, whose balls are narrow enough.

    `before_retry` hears of each higher precision, and may refuse it.
    """
    while True:
        try:
            return attempt(precision)
        except WideBallError:
            guard = precision - request.bits()
        if guard >= min(most_guard, _MOST_GUARD_BITS):
            raise CannotRunError(
                f"{precision:,} bits do not decide the digits: the value may be exactly a "
                f"fraction that ends in this base, such as 0 or 1; try {option('round', True)}"
            )
        precision += 2 if slow else 3 * guard
        before_retry(precision)


def prove(
    formula: Formula,
    request: Request,
    engine: Engine,
    before_retry: Callable[[int], None] = lambda precision: None,
) -> Proved:
    def attempt(precision: int) -> Proved:
        balls = formula.evaluate(precision, engine)
        with engine.meter.phase("digits", conversion_workload(request).seconds):
            if formula.exact is not None:
                return Proved(balls, (expand_exactly(formula.exact, *request),), precision)
            return Proved(balls, tuple(spell(ball, request) for ball in balls), precision)

    precision = first_precision(formula, request)
    if not formula.may_be_exact:
        return retrying(attempt, precision, request, before_retry, slow=is_slow(formula))
    if request.places > 10 * _TRIAL_PLACES and formula.exact is None:
        prove(formula, Request(_TRIAL_PLACES, request.base), Engine())
    return retrying(attempt, precision, request, before_retry, most_guard=_MOST_DOUBTFUL_BITS)


def spell(ball: Ball, request: Request) -> Numeral:
    """The digits that all points of the ball share. Raises WideBallError if there are too few."""
    places, base, nearest = request
    return expand(plus_half_a_place(ball, places, base) if nearest else ball, places, base)
