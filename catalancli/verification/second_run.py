"""`--verify`: comparing proved digits with a second, independent computation."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from gmpy2 import mpq

from catalancli.arithmetic.ball import ZERO, Ball
from catalancli.arithmetic.radix import Numeral, plus_half_a_place
from catalancli.errors import CannotRunError, CheckFailedError, option, worded
from catalancli.jobs.proving import Proved, Request, first_precision, may_round_to_zero, retrying
from catalancli.jobs.refusals import refuse_if_hopeless
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import products_workload
from catalancli.values.formula import Formula, Value, independent
from catalancli.verification.residues import (
    RESIDUE_PRODUCTS,
    first_wrong_place,
    residue_of_ball,
    residue_of_digits,
    residue_of_rational,
)
from catalancli.verification.second_basics import SecondBasics

_PARTS = (" of the real part", " of the imaginary part")


class CheckMeter(Meter):
    """Books work on the job's meter, under names that tell it from the first run's."""

    def __init__(self, meter: Meter) -> None:
        super().__init__()
        self._meter = meter

    def advance(self, work: float) -> None:
        self._meter.advance(work)

    @contextmanager
    def phase(self, name: str, work: float = 0) -> Iterator[None]:
        with self._meter.phase(name and f"verify {name}", work):
            yield


def independent_formula(value: Value, first: Formula, precision: int) -> Formula:
    """The cheapest formula that shares no series with `first`."""
    if not (second := independent(value, first, precision)):
        holder = "a formula file" if value.is_users_series else value
        raise CannotRunError(
            f"{holder} has only one formula; leave out {option('verify', True)}, and check the "
            f"digits against another with {worded('catalan verify', 'verify()')}"
        )
    return second


class VerifiedJob(ValueJob):
    """A job that gives its digits only if a second formula proves every one of them too."""

    second: Formula

    def __init__(
        self,
        value: Value,
        request: Request,
        workplace: Workplace,
        *,
        method: str = "auto",
        n: int | None = None,
    ) -> None:
        super().__init__(value, request, workplace, method=method, n=n)
        self.second = independent_formula(value, self.formula, self.precision)

    def workload_at(self, precision: int) -> Workload:
        second = self._second_workload(first_precision(self.second, self.request))
        return super().workload_at(precision) + second

    def _second_workload(self, precision: int) -> Workload:
        # The first run's digits and balls, of up to two parts, wait meanwhile.
        waiting = 2 * (self.request.places + precision / 8)
        return (self.second.workload(precision) + _residue_workload(self.request)).holding(waiting)

    def refuse_if_hopeless(self) -> None:
        refuse_if_hopeless(
            self.formula.name, self.first_workload, self.precision, self.request, self.workplace
        )
        try:
            super().refuse_if_hopeless()
        except CannotRunError as error:
            way_out = f"The job would run without {option('verify', True)}."
            raise CannotRunError(f"{error.wordings}\n{way_out}") from None

    @staticmethod
    def engine(is_second: bool, scheduler: Scheduler, meter: Meter) -> Engine:
        if is_second:
            return Engine(scheduler, CheckMeter(meter), SecondBasics())
        return Engine(scheduler, meter)

    def work(self, scheduler: Scheduler) -> Iterator[Proved]:
        (proved,), second, request = super().work(scheduler), self.second, self.request
        engine = self.engine(True, scheduler, self.meter)

        def attempt(precision: int) -> str | None:
            balls = second.evaluate(precision, engine)
            with engine.meter.phase("digits", _residue_workload(request).seconds):
                if second.exact is not None:
                    return _compare_exactly(proved.numerals[0], second.exact, request)
                return _compare(proved, balls, request)

        admit = self.admitting(second.name, self._second_workload)
        precision = max(first_precision(second, request), proved.precision)
        if found := retrying(attempt, precision, request, admit, second):
            methods = f"methods {self.formula.name} and {second.name}"
            raise disagreement(f"for {self.value}, {methods} {found}", self.workplace)
        yield proved


def disagreement(what: str, workplace: Workplace) -> CheckFailedError:
    cleared = "" if workplace.checkpoint is None else " and the checkpoint is cleared"
    return CheckFailedError(
        f"{what}\nThose digits are not given{cleared}. Run it again: another outcome points to "
        "faulty hardware, the same to a bug."
    )


def _residue_workload(request: Request) -> Workload:
    return products_workload(RESIDUE_PRODUCTS, request.bits())


def _compare(proved: Proved, balls: tuple[Ball, ...], request: Request) -> str | None:
    """How the second run's balls disagree with the first run, in words, if they do."""
    if len(balls) != len(proved.balls):
        return "disagree on whether the value is real"
    places, base, nearest = request
    parts = _PARTS if len(balls) > 1 else ("",)
    for number, first, second, part in zip(
        proved.numerals, proved.balls, balls, parts, strict=True
    ):
        target = ZERO if may_round_to_zero(second, request) else second
        if nearest and (first.contains_zero() or target is ZERO):
            # Zeros that need no sign may have none.
            number, target = replace(number, negative=False), abs(target)
        target = plus_half_a_place(target, places, base) if nearest else target
        if residue_of_ball(target, places, base) != residue_of_digits(number, base):
            place = first_wrong_place(number, target, base)
            where = f"first at place {place:,}" if place else "before the point"
            if _overlap(first, second):
                return f"agree in binary, but the converted digits differ, {where}{part}"
            return f"disagree, {where}{part}"
        if not _overlap(first, second):
            return f"disagree just past the last place{part}"
    return None


def _compare_exactly(number: Numeral, value: mpq, request: Request) -> str | None:
    is_same = residue_of_digits(number, request.base) == residue_of_rational(value, *request)
    return None if is_same else "disagree"


def _overlap(a: Ball, b: Ball) -> bool:
    """Whether the balls share a point. In the finer of their units, the test is exact."""
    exp = min(a.exp, b.exp)
    a, b = a.in_units(exp), b.in_units(exp)
    return abs(a.mid - b.mid) <= a.rad + b.rad
