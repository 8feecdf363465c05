"""From a formula to proved digits: raise the precision until the ball decides them."""

from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import NamedTuple, TypeVar

from catalancli.arithmetic.ball import ZERO, Ball, WideBallError
from catalancli.arithmetic.radix import (
    Numeral,
    bits_for,
    conversion_products,
    expand,
    expand_exactly,
    plus_half_a_place,
)
from catalancli.errors import CannotRunError, CatalanError, InputError, option
from catalancli.expressions.evaluation import UnclearOperandError
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import products_workload
from catalancli.values.formula import Formula

T = TypeVar("T")

# Guard bits set only how often a second attempt is needed, never what is printed.
GUARD_BITS = 64
_SLOW_GUARD_BITS = 3
_MOST_GUARD_BITS = 1 << 20
# No precision decides a value that is exact. So one that may be gets only attempts that take this
# long, or this many times as long as the first.
_DOUBTFUL_SECONDS, _DOUBTFUL_RATIO = 1.5, 1.5


class UndecidedError(CannotRunError):
    """No precision that was tried decides the digits."""


class Request(NamedTuple):
    """The digits that are asked for."""

    places: int
    base: int = 10
    nearest: bool = False

    def bits(self) -> int:
        return bits_for(self.places, self.base)

    def of_a_table(self) -> str:
        """The words for these digits in the identity of a table's checkpoint."""
        base = f" in base {self.base}" * (self.base != 10)
        return f"{self.places} places{base}" + ", rounded" * self.nearest


class Proved(NamedTuple):
    """For each part of a value, a ball and the digits that all its points share."""

    balls: tuple[Ball, ...]
    numerals: tuple[Numeral, ...]
    precision: int


def is_slow(formula: Formula) -> bool:
    """Whether every further bit multiplies the work."""
    return not formula.may_be_exact and formula.digits_per_term() == 0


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
    formula: Formula | None = None,
) -> T:
    """The first attempt, from this precision up, whose balls are narrow enough.

    `before_retry` hears of each higher precision, and may refuse it.
    """
    higher = _higher_precisions(precision, request, formula)
    while True:
        try:
            return attempt(precision)
        except UnclearOperandError as error:
            failure: CatalanError = InputError(str(error))
        except WideBallError:
            failure = _undecided(precision, request)
        if not (precision := next(higher, 0)):
            raise failure
        before_retry(precision)


def _higher_precisions(first: int, request: Request, formula: Formula | None) -> Iterator[int]:
    bits, guards = request.bits(), [first - request.bits()]
    if formula and is_slow(formula):
        yield from range(first + 2, bits + _MOST_GUARD_BITS, 2)
        return
    while guards[-1] < _MOST_GUARD_BITS:
        guards.append(4 * guards[-1])
    precisions = [bits + guard for guard in guards[1:]]
    if formula and formula.may_be_exact:
        seconds = formula.workload(first).seconds
        most = max(_DOUBTFUL_SECONDS, _DOUBTFUL_RATIO * seconds)
        quick = takewhile(lambda p: formula.workload(p).seconds <= most, precisions[1:])
        precisions = [*precisions[:1], *quick]
        # Where each takes nearly as long as the last, the others would only be in the way.
        del precisions[: -1 if len(precisions) * seconds > most else 0]
    yield from precisions


def _undecided(precision: int, request: Request) -> UndecidedError:
    if request.nearest:
        reason = "halfway between two roundings; ask for one more place"
    else:
        reason = f"a fraction that ends in this base, such as 0 or 1; try {option('round', True)}"
    return UndecidedError(
        f"{precision:,} bits do not decide the digits: the value may be exactly {reason}"
    )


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
            if formula.may_be_exact and len(balls) == 1 and may_round_to_zero(balls[0], request):
                return Proved(balls, (spell(ZERO, request),), precision)
            return Proved(balls, tuple(spell(ball, request) for ball in balls), precision)

    return retrying(attempt, first_precision(formula, request), request, before_retry, formula)


def may_round_to_zero(ball: Ball, request: Request) -> bool:
    """Whether it has no known sign, and needs none: all its points are within half a place of 0."""
    return request.nearest and ball.contains_zero() and ball.magnitude() < -request.bits()


def spell(ball: Ball, request: Request) -> Numeral:
    """The digits that all points of the ball share. Raises WideBallError if there are too few."""
    places, base, nearest = request
    return expand(plus_half_a_place(ball, places, base) if nearest else ball, places, base)
