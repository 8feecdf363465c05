"""One value by one formula to so many places."""

from collections.abc import Iterator
from contextlib import AbstractContextManager

from catalancli.caching import cached_property
from catalancli.errors import option
from catalancli.jobs.estimates import expected_seconds, takes_longer
from catalancli.jobs.job import Job
from catalancli.jobs.proving import (
    GUARD_BITS,
    Proved,
    Request,
    conversion_workload,
    first_precision,
    prove,
)
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.spelling import spell_seconds
from catalancli.values.formula import Formula, Value
from catalancli.values.selection import select_formula

# A method that takes this long, and this many times as long as `auto`, may be a slip.
_NOTABLE_SECONDS, _NOTABLE_RATIO = 5, 5


class ValueJob(Job[Proved]):
    second: Formula | None = None
    """The formula that confirms the digits, if one does."""

    def __init__(
        self,
        value: Value,
        request: Request,
        workplace: Workplace,
        *,
        method: str = "auto",
        n: int | None = None,
    ) -> None:
        super().__init__(request, workplace)
        self.value, self._method, self._n = value, method, n
        self.formula = select_formula(value, method, n, request.bits() + GUARD_BITS)
        if method == "auto" and n is None and workplace.checkpoint is not None:
            self.formula = self._resumed_formula()
        self.precision = first_precision(self.formula, request)

    def __str__(self) -> str:
        return str(self.value)

    def ways(self) -> list[tuple[str, str]]:
        return [(way.name, way.source) for way in (self.formula, self.second) if way]

    def _resumed_formula(self) -> Formula:
        """Another release may have made another choice, and its work should not be lost."""
        formulas = (self.formula, *self.value.formulas())
        return next(
            (f for f in formulas if self.workplace.has_stored(self.identity(f))), formulas[0]
        )

    @cached_property
    def first_workload(self) -> Workload:
        """The workload of the first formula alone, in its latest attempt."""
        return self._first_workload_at(self.precision)

    def _first_workload_at(self, precision: int) -> Workload:
        self.first_workload = self.formula.workload(precision) + conversion_workload(self.request)
        return self.first_workload

    def workload_at(self, precision: int) -> Workload:
        return self._first_workload_at(precision)

    def terms(self) -> int:
        return self.first_workload.terms

    def identity(self, formula: Formula | None = None) -> str:
        """Its name in a checkpoint. That leaves out any second formula, which may change."""
        places, base, nearest = self.request
        method = (formula or self.formula).name + f", n = {self._n}" * bool(self._n)
        ending = "rounded" if nearest else "truncated"
        return f"{self.value.key} by {method} to {places} places in base {base}, {ending}"

    def results(self) -> AbstractContextManager[Iterator[Proved]]:
        running = super().results()
        if self.workplace.observer.wants_advice():
            self._point_out_a_slow_choice()
        return running

    @staticmethod
    def engine(is_second: bool, scheduler: Scheduler, meter: Meter) -> Engine:
        """The engine of the first formula, or of the second."""
        return Engine(scheduler, meter)

    def work(self, scheduler: Scheduler) -> Iterator[Proved]:
        admit = self.admitting(self.formula.name, self._first_workload_at)
        yield prove(self.formula, self.request, Engine(scheduler, self.meter), admit)

    def _point_out_a_slow_choice(self) -> None:
        workplace, chosen = self.workplace, self.first_workload
        best = ValueJob(self.value, self.request, self.workplace).first_workload
        far_slower = chosen.seconds > _NOTABLE_RATIO * best.seconds
        if not (far_slower and takes_longer(chosen, workplace, _NOTABLE_SECONDS)):
            return
        choice = option("n", self._n) if self._n else option("method", self._method)
        slow, quick = (spell_seconds(expected_seconds(way, workplace)) for way in (chosen, best))
        advice = f"{choice} takes about {slow} here, and the default method {quick}."
        if self._n:
            advice += (
                f" It picks member {self._n} of Bradley's family; for {self._n} places, "
                f"use {option('digits', self._n)} instead."
            )
        self.workplace.observer.note(advice)
