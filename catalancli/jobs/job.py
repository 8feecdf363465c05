"""One value by one formula to so many places."""

import time
from functools import cached_property

from catalancli.arithmetic import backend
from catalancli.arithmetic.cores import usable_cores
from catalancli.errors import InputError
from catalancli.formulas.formula import Formula, Value
from catalancli.formulas.selection import select_formula
from catalancli.jobs.proving import (
    GUARD_BITS,
    Proved,
    Request,
    conversion_workload,
    first_precision,
    prove,
)
from catalancli.jobs.refusals import refuse_if_hopeless
from catalancli.jobs.result import Result
from catalancli.jobs.workplace import Workplace
from catalancli.series.engine import Engine
from catalancli.series.meter import Meter
from catalancli.series.runner import Runner
from catalancli.series.workload import Workload

_SCALING = 0.9  # n cores are taken to be n^0.9 times as fast as one
_PROCESS_BYTES = 40_000_000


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
    ) -> None:
        _check_range("--digits", request.places, 1, 10**100)
        _check_range("--base", request.base, 2, 36)
        _check_range("--threads", workplace.threads, 1, 4096)
        self.value, self.request, self.workplace = value, request, workplace
        self.backend = backend.name()
        self.formula = select_formula(value, method, n, request.bits() + GUARD_BITS)
        self.precision = first_precision(self.formula, request)
        self.meter = Meter()

    @cached_property
    def workload(self) -> Workload:
        return self._workload(self.formula, self.precision)

    def _workload(self, formula: Formula, precision: int) -> Workload:
        return formula.workload(precision) + conversion_workload(self.request)

    def estimate(self) -> tuple[float, int]:
        """The seconds on this machine, and the most bytes that the process will hold."""
        cores = min(self.workplace.threads, usable_cores())
        seconds = self.workload.seconds / cores**_SCALING
        return seconds, int(self.workload.memory) + _PROCESS_BYTES

    def refuse_if_hopeless(self) -> None:
        threads = self.workplace.threads
        refuse_if_hopeless(self.formula.name, self.workload, self.precision, threads)

    def run(self) -> Result:
        self.refuse_if_hopeless()
        began = time.perf_counter()
        self.meter.expected = self.workload.seconds
        proved = self.workplace.run(self._prove, self.workload.seconds)
        return Result(
            digits=self.request.places,
            base=self.request.base,
            method=self.formula.name,
            terms=self.workload.terms,
            seconds=time.perf_counter() - began,
            backend=self.backend,
            _proved=proved,
        )

    def _prove(self, runner: Runner) -> Proved:
        def before_retry(precision: int) -> None:
            self.precision = precision
            self.workload = self._workload(self.formula, precision)
            self.refuse_if_hopeless()
            self.meter.expected += self.workload.seconds

        return prove(self.formula, self.request, Engine(runner, self.meter), before_retry)


def _check_range(option: str, number: int, least: int, most: int) -> None:
    if not isinstance(number, int) or isinstance(number, bool):
        raise InputError(f"{option} takes a whole number, not {number!r}")
    if number < least:
        raise InputError(f"{option} must be at least {least}, not {number}")
    if number > most:
        raise InputError(f"{option} must be at most {most:.4g}")
