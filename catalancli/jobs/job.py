"""One value by one formula to so many places."""

import time
from collections.abc import Callable
from functools import cached_property

from catalancli.arithmetic import backend
from catalancli.arithmetic.cores import usable_cores
from catalancli.errors import CannotRunError, CheckFailedError
from catalancli.jobs.proving import (
    GUARD_BITS,
    Proved,
    Request,
    conversion_workload,
    first_precision,
    prove,
)
from catalancli.jobs.refusals import check_arguments, refuse_if_hopeless
from catalancli.jobs.result import Result
from catalancli.jobs.workplace import Workplace
from catalancli.series.engine import Engine
from catalancli.series.meter import Meter
from catalancli.series.runner import Runner
from catalancli.series.workload import Workload
from catalancli.values.formula import Formula, Value
from catalancli.values.selection import independent_formula, select_formula

_SCALING = 0.85  # n cores are taken to be n^0.85 times as fast as one
_START_SECONDS = 0.15
_PROCESS_BYTES = 45_000_000


class Job:
    """Building a job checks its arguments, and does no work."""

    def __init__(
        self,
        value: Value,
        request: Request,
        workplace: Workplace,
        *,
        method: str = "auto",
        n: int | None = None,
        verify: bool = False,
    ) -> None:
        check_arguments(request, workplace.threads)
        self.value, self.request, self.workplace = value, request, workplace
        self._n = n
        self.backend = backend.name()
        self.formula = select_formula(value, method, n, request.bits() + GUARD_BITS)
        self.precision = first_precision(self.formula, request)
        self.second = independent_formula(value, self.formula, self.precision) if verify else None
        self.meter = Meter()

    @cached_property
    def workload(self) -> Workload:
        """All the work, with the verification."""
        return sum((workload for _, workload in self._runs), Workload())

    @property
    def terms(self) -> int:
        """The terms of the first formula alone."""
        return self._runs[0][1].terms

    @cached_property
    def _runs(self) -> list[tuple[str, Workload]]:
        runs = [(self.formula.name, self._first_workload(self.precision))]
        if self.second:
            precision = first_precision(self.second, self.request)
            runs.append((self.second.name, self._second_workload(self.second, precision)))
        return runs

    def _first_workload(self, precision: int) -> Workload:
        return self.formula.workload(precision) + conversion_workload(self.request)

    def _second_workload(self, second: Formula, precision: int) -> Workload:
        from catalancli.verification.second_run import confirmation_workload

        return confirmation_workload(second, self.request, precision)

    def estimate(self) -> tuple[float, int]:
        """The seconds on this machine, and the most bytes that the process will hold."""
        cores = min(self.workplace.threads, usable_cores())
        seconds = _START_SECONDS + self.workload.seconds * backend.slowdown() / cores**_SCALING
        return seconds, int(self.workload.memory_on(self.workplace.threads)) + _PROCESS_BYTES

    def refuse_if_hopeless(self) -> None:
        threads = self.workplace.threads
        refuse_if_hopeless(*self._runs[0], self.precision, threads)
        if self.second:
            both = f"{self.formula.name} with {self.second.name}"
            try:
                refuse_if_hopeless(both, self.workload, self.precision, threads)
            except CannotRunError as error:
                raise CannotRunError(f"{error}\nThe job would run without --verify.") from None

    def identity(self) -> str:
        """Checkpoints store this. It leaves out `verify`, which may change on resuming."""
        places, base, nearest = self.request
        method = f"{self.formula.name}, n = {self._n}" if self._n else self.formula.name
        ending = "rounded" if nearest else "truncated"
        return f"{self.value} by {method} to {places} places in base {base}, {ending}"

    def run(self, deliver: Callable[[Result], None] = lambda result: None) -> Result:
        """Any checkpoint is kept until `deliver` has put the result somewhere safe."""
        self.refuse_if_hopeless()
        began = time.perf_counter()
        self.meter.expected = self.workload.seconds
        with self.workplace.delivering():
            proved, disagreement = self.workplace.run(
                self._work, self.workload.seconds, identity=self.identity()
            )
            if disagreement is None:
                result = self._result(proved, time.perf_counter() - began)
                deliver(result)
                return result
        # Raised only here, once the checkpoint is gone: it may hold the faulty chunk.
        cleared = "" if self.workplace.checkpoint is None else " and the checkpoint is cleared"
        raise CheckFailedError(
            f"{disagreement}\nNo digits are given{cleared}. Run it again: "
            "another outcome points to faulty hardware, the same to a bug."
        )

    def _result(self, proved: Proved, seconds: float) -> Result:
        return Result(
            digits=self.request.places,
            base=self.request.base,
            method=self.formula.name,
            terms=self.terms,
            seconds=seconds,
            backend=self.backend,
            _proved=proved,
            verified_by=self.second.name if self.second else None,
        )

    def _work(self, runner: Runner) -> tuple[Proved, str | None]:
        def before_retry(precision: int) -> None:
            self._runs[0] = self.formula.name, self._first_workload(precision)
            self._admit(*self._runs[0], precision)

        proved = prove(self.formula, self.request, Engine(runner, self.meter), before_retry)
        return proved, self._disagreement(proved, self.second, runner) if self.second else None

    def _disagreement(self, proved: Proved, second: Formula, runner: Runner) -> str | None:
        from catalancli.verification.second_run import find_disagreement

        def before_retry(precision: int) -> None:
            self._admit(second.name, self._second_workload(second, precision), precision)

        found = find_disagreement(proved, second, self.request, runner, self.meter, before_retry)
        return found and f"methods {self.formula.name} and {second.name} {found}"

    def _admit(self, method: str, workload: Workload, precision: int) -> None:
        """Take on another attempt at a higher precision, or refuse it."""
        refuse_if_hopeless(method, workload, precision, self.workplace.threads)
        self.meter.expected += workload.seconds
