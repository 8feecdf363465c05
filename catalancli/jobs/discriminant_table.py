"""L(2,χ) for each fundamental discriminant of a range, a few rows at a time."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain

from catalancli import costs
from catalancli.caching import cached_property
from catalancli.characters.discriminants import is_fundamental
from catalancli.characters.factoring import check_modulus
from catalancli.digits.tables import DiscriminantRow
from catalancli.jobs.job import Job
from catalancli.jobs.proving import Request
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.values.dirichlet.shared_theta import among_many
from catalancli.values.selection import select_value

_FUNDAMENTAL_SHARE = 0.304  # 3/π²
_SAMPLES = 8
_LEAST_TO_SHARE = 150  # a shorter range does not repay the shared kernel


class DiscriminantTableJob(Job[DiscriminantRow]):
    """Its results are the rows in rising order. Each is a job of the given `kind`."""

    def __init__(
        self, span: range, places: int, workplace: Workplace, kind: type[ValueJob] = ValueJob
    ) -> None:
        check_modulus(max(1, abs(span.start), abs(span.stop - 1)))
        super().__init__(Request(places), workplace)
        self.span, self.kind, self.precision = span, kind, self.request.bits()

    def __str__(self) -> str:
        return f"L(2,χ) for the discriminants from {self.span.start:,} to {self.span.stop - 1:,}"

    def ways(self) -> list[tuple[str, str]]:
        return [("auto", "the fastest for each")] * (1 + (self.kind is not ValueJob))

    def identity(self) -> str:
        ends = f"{self.span.start} to {self.span.stop - 1}"
        return f"the table of discriminants from {ends} to {self.request.places} places"

    @cached_property
    def samples(self) -> list[tuple[ValueJob, float]]:
        """Some of the jobs, evenly spaced, and for how many rows each stands."""
        span, found = self.span, []
        step = 1 if len(span) <= 4 * _SAMPLES else -(-len(span) // _SAMPLES)
        for start in range(0, len(span), step):
            part = span[start : start + step]
            if d := next(filter(is_fundamental, chain(part[len(part) // 2 :], part)), None):
                job = _job(self.kind, self.request, len(span), d)
                found.append((job, max(1, _FUNDAMENTAL_SHARE * len(part))))
        return found

    def workload_at(self, precision: int) -> Workload:
        each = ((job.workload + Workload(costs.CHOICE)) * round(rows) for job, rows in self.samples)
        rows = sum(rows for _, rows in self.samples)
        disk = rows * (self.request.places + costs.STORED_ROW_BYTES)
        return sum(each, Workload(disk=disk)).independent()

    def work(self, scheduler: Scheduler) -> Iterator[DiscriminantRow]:
        span, seconds = self.span, self.workload.seconds
        # A stored row that was not verified will not do for a run that verifies.
        name = self.identity() + ", verified" * (self.kind is not ValueJob)
        jobs = partial(_job, self.kind, self.request, len(span))
        rows = partial(_rows, jobs, seconds / max(1, len(span)))
        engine = Engine(scheduler, self.meter)
        groups: Iterable[list[tuple[int, str]]]
        if engine.has_begun(name) or scheduler.keeps_whole(len(span), seconds):
            groups = engine.each(name, rows, span, len(span), seconds, streamed=True)
        else:
            groups = (rows([d], engine) for d in span)
        yield from (DiscriminantRow(int(d), real) for d, real in chain.from_iterable(groups))


def _job(kind: type[ValueJob], request: Request, length: int, discriminant: int) -> ValueJob:
    """That of one row, in a range of this length."""
    value = among_many(discriminant) if length >= _LEAST_TO_SHARE else None
    return kind(value or select_value(kronecker=discriminant), request, Workplace(1))


def _rows(
    jobs: Callable[[int], ValueJob], share: float, span: Iterable[int], engine: Engine
) -> list[tuple[int, str]]:
    rows = []
    for d in span:
        stop_if_cancelled()
        if is_fundamental(d):
            (proved,) = jobs(d).work(engine.scheduler)
            rows.append((d, str(proved.numerals[0])))
        engine.meter.advance(share)
    return rows
