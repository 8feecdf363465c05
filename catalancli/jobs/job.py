"""One value by one formula to so many places."""

from contextlib import AbstractContextManager

from catalancli.caching import cached_property
from catalancli.errors import option
from catalancli.jobs.estimates import expected_seconds, takes_longer
from catalancli.jobs.proving import (
    GUARD_BITS,
    Proved,
    Request,
    conversion_workload,
    first_precision,
    prove,
)
from catalancli.jobs.refusals import refuse_if_hopeless
from catalancli.jobs.workplace import Workplace
from catalancli.series.engine import Engine
from catalancli.series.graph.runner import Runner
from catalancli.series.meter import Meter
from catalancli.series.workload import Workload
from catalancli.spelling import spell_seconds
from catalancli.values.formula import Formula, Value
from catalancli.values.selection import select_formula

# A method that takes this long, and this many times as long as `auto`, may be a slip.
_NOTABLE_SECONDS, _NOTABLE_RATIO = 5, 5


class Job:
    """Building a job checks its arguments, and does no work."""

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
        self.value, self.request, self.workplace = value, request, workplace
        self._method, self._n = method, n
        self.formula = select_formula(value, method, n, request.bits() + GUARD_BITS)
        if method == "auto" and n is None and workplace.checkpoint is not None:
            self.formula = self._resumed_formula()
        self.precision = first_precision(self.formula, request)
        self.meter = Meter()

    def _resumed_formula(self) -> Formula:
        """Another release may have made another choice, and its work should not be lost."""
        formulas = (self.formula, *self.value.formulas())
        return next(
            (f for f in formulas if self.workplace.has_stored(self.identity(f))), formulas[0]
        )

    @cached_property
    def first_workload(self) -> Workload:
        """That of the first formula alone, in its latest attempt."""
        return self._workload_at(self.precision)

    @property
    def workload(self) -> Workload:
        return self.first_workload

    def _workload_at(self, precision: int) -> Workload:
        return self.formula.workload(precision) + conversion_workload(self.request)

    def refuse_if_hopeless(self) -> None:
        refuse_if_hopeless(self.formula.name, self.first_workload, self.precision, self.workplace)

    def identity(self, formula: Formula | None = None) -> str:
        """Checkpoints store this. It leaves out any second formula, which may change."""
        places, base, nearest = self.request
        method = (formula or self.formula).name + f", n = {self._n}" * bool(self._n)
        ending = "rounded" if nearest else "truncated"
        return f"{self.value.key} by {method} to {places} places in base {base}, {ending}"

    def result(self) -> AbstractContextManager[Proved]:
        """Run the job. Any checkpoint is kept until the block has put the digits somewhere."""
        self.refuse_if_hopeless()
        if self.workplace.observer.wants_advice():
            self._point_out_a_slow_choice()
        self.meter.expected = self.workload.seconds
        return self.workplace.result_of(
            self.work, self.meter, self.identity(), self.workload.step_memory
        )

    def run(self) -> Proved:
        with self.result() as proved:
            return proved

    def work(self, runner: Runner) -> Proved:
        def before_retry(precision: int) -> None:
            self.first_workload = self._workload_at(precision)
            self.admit(self.formula.name, self.first_workload, precision)

        return prove(self.formula, self.request, Engine(runner, self.meter), before_retry)

    def admit(self, method: str, workload: Workload, precision: int) -> None:
        """Take on another attempt at a higher precision, or refuse it."""
        refuse_if_hopeless(method, workload, precision, self.workplace)
        self.meter.expected += workload.seconds

    def _point_out_a_slow_choice(self) -> None:
        workplace, chosen = self.workplace, self.first_workload
        best = Job(self.value, self.request, self.workplace).first_workload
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
