"""L(2,χ) for each fundamental discriminant of a range, a few rows at a time."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from itertools import chain

from catalancli.arithmetic.cores import stop_if_cancelled
from catalancli.caching import cached_property
from catalancli.characters.discriminants import is_fundamental
from catalancli.characters.factoring import check_modulus
from catalancli.digits.tables import DiscriminantRow
from catalancli.jobs.job import Job
from catalancli.jobs.proving import Request
from catalancli.jobs.refusals import refuse_if_hopeless
from catalancli.jobs.workplace import Workplace
from catalancli.series.engine import Engine
from catalancli.series.graph.runner import Runner
from catalancli.series.meter import Meter
from catalancli.series.workload import Workload
from catalancli.values.dirichlet.shared_theta import among_many
from catalancli.values.selection import select_value

_FUNDAMENTAL_SHARE = 0.304  # 3/π²
_CHOOSING_SECONDS = 1e-3
_SAMPLES = 8
_STORED_ROW_BYTES = 100
_LEAST_TO_SHARE = 150  # a shorter range does not repay the shared kernel


class DiscriminantTableJob:
    """Each row is a job of the given `kind`. Building the table does no work."""

    def __init__(
        self, span: range, places: int, workplace: Workplace, kind: type[Job] = Job
    ) -> None:
        check_modulus(max(1, abs(span.start), abs(span.stop - 1)))
        self.span, self.request, self.workplace, self.kind = span, Request(places), workplace, kind
        self.meter = Meter()

    @cached_property
    def samples(self) -> list[tuple[Job, float]]:
        """Some of the jobs, evenly spaced, and for how many rows each stands."""
        span, found = self.span, []
        step = 1 if len(span) <= 4 * _SAMPLES else -(-len(span) // _SAMPLES)
        for start in range(0, len(span), step):
            part = span[start : start + step]
            if d := next(filter(is_fundamental, chain(part[len(part) // 2 :], part)), None):
                job = _job(self.kind, self.request, len(span), d)
                found.append((job, max(1, _FUNDAMENTAL_SHARE * len(part))))
        return found

    @property
    def workload(self) -> Workload:
        each = (
            (job.workload + Workload(_CHOOSING_SECONDS)) * round(rows) for job, rows in self.samples
        )
        rows = sum(rows for _, rows in self.samples)
        disk = rows * (self.request.places + _STORED_ROW_BYTES)
        return sum(each, Workload(disk=disk)).spread()

    def refuse_if_hopeless(self) -> None:
        refuse_if_hopeless("auto", self.workload, self.request.bits(), self.workplace)

    def result(self) -> AbstractContextManager[Iterator[DiscriminantRow]]:
        """The rows in rising order, as they are found."""
        self.refuse_if_hopeless()
        self.meter.expected = self.workload.seconds
        ends = f"{self.span.start} to {self.span.stop - 1}"
        identity = f"the table of discriminants from {ends} to {self.request.places} places"
        return self.workplace.stream_of(partial(self._work, identity), self.meter, identity)

    def _work(self, identity: str, runner: Runner) -> Iterator[DiscriminantRow]:
        span, seconds = self.span, self.meter.expected
        # A stored row that was not verified will not do for a run that verifies.
        name = identity + ", verified" * (self.kind is not Job)
        jobs = partial(_job, self.kind, self.request, len(span))
        rows = partial(_rows, jobs, seconds / max(1, len(span)))
        engine = Engine(runner, self.meter)
        for group in engine.spread(
            name, rows, span, len(span), seconds, threaded=True, streamed=True
        ):
            yield from (DiscriminantRow(int(d), real) for d, real in group)


def _job(kind: type[Job], request: Request, length: int, discriminant: int) -> Job:
    """That of one row, in a range of this length."""
    value = among_many(discriminant) if length >= _LEAST_TO_SHARE else None
    return kind(value or select_value(kronecker=discriminant), request, Workplace(1))


def _rows(
    jobs: Callable[[int], Job], share: float, span: Iterable[int], engine: Engine
) -> list[tuple[int, str]]:
    rows = []
    for d in span:
        stop_if_cancelled()
        if is_fundamental(d):
            proved = jobs(d).work(engine.runner)
            rows.append((d, str(proved.numerals[0])))
        engine.meter.advance(share)
    return rows
