"""`--verify`: holding proved digits against a second, independent computation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.radix import plus_half_a_place
from catalancli.errors import CannotRunError
from catalancli.jobs.proving import Proved, Request, first_precision
from catalancli.series.engine import Engine
from catalancli.series.meter import Meter
from catalancli.series.pi import RAMANUJAN
from catalancli.series.runner import Runner
from catalancli.series.workload import Workload, products_workload
from catalancli.values.formula import Formula
from catalancli.verification.residues import (
    RESIDUE_PRODUCTS,
    first_wrong_place,
    residue_of_ball,
    residue_of_digits,
)

_ATTEMPTS = 6
_PARTS = (" of the real part", " of the imaginary part")


class _CheckMeter(Meter):
    """Books work on the job's meter, under names that tell it from the first run's."""

    def __init__(self, meter: Meter) -> None:
        super().__init__()
        self._meter = meter

    def advance(self, work: float) -> None:
        self._meter.advance(work)

    @contextmanager
    def phase(self, name: str, work: float = 0) -> Iterator[None]:
        with self._meter.phase(f"verify {name}", work):
            yield


def confirmation_workload(formula: Formula, request: Request, precision: int) -> Workload:
    # The first run's digits and balls, of up to two parts, wait meanwhile.
    waiting = 2 * (request.places + precision / 8)
    return (formula.workload(precision) + _residue_workload(request)).holding(waiting)


def _residue_workload(request: Request) -> Workload:
    return products_workload(RESIDUE_PRODUCTS, request.bits())


def find_disagreement(
    proved: Proved,
    formula: Formula,
    request: Request,
    runner: Runner,
    meter: Meter,
    before_retry: Callable[[int], None],
) -> str | None:
    """How the formula contradicts the digits, or None if it proves every one of them."""
    engine = Engine(runner, _CheckMeter(meter), pi_series=RAMANUJAN)
    guard = max(first_precision(formula, request), proved.precision) - request.bits()
    for attempt in range(_ATTEMPTS):
        precision = request.bits() + guard * 4**attempt
        if attempt:
            before_retry(precision)
        with suppress(WideBallError):
            balls = formula.evaluate(precision, engine)
            with engine.meter.phase("digits", _residue_workload(request).seconds):
                return _compare(proved, balls, request)
    raise CannotRunError(
        f"method {formula.name} does not decide the digits at {precision:,} bits, "
        "so they cannot be verified; please report it"
    )


def _compare(proved: Proved, balls: tuple[Ball, ...], request: Request) -> str | None:
    if len(balls) != len(proved.balls):
        return "disagree on whether the value is real"
    places, base, nearest = request
    parts = _PARTS if len(balls) > 1 else ("",)
    for number, first, second, part in zip(
        proved.expansions, proved.balls, balls, parts, strict=True
    ):
        target = plus_half_a_place(second, places, base) if nearest else second
        if residue_of_ball(target, places, base) != residue_of_digits(number, base):
            place = first_wrong_place(number, target, base)
            where = f"first at place {place:,}" if place else "before the point"
            if _overlap(first, second):
                return f"agree in binary, but the converted digits differ, {where}{part}"
            return f"disagree, {where}{part}"
        if not _overlap(first, second):
            return f"disagree just past the last place{part}"
    return None


def _overlap(a: Ball, b: Ball) -> bool:
    """Exact, since the finer unit loses nothing of either ball."""
    exp = min(a.exp, b.exp)
    a, b = a.in_units(exp), b.in_units(exp)
    return abs(a.mid - b.mid) <= a.rad + b.rad
