"""A table whose rows are values of their own, which are computed a few at a time."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice, starmap
from typing import Any, Generic, NamedTuple, TypeVar

from catalancli import costs
from catalancli.arithmetic.ball import WideBallError
from catalancli.errors import CatalanError
from catalancli.expressions.angles import PI_SPARE_BITS
from catalancli.expressions.evaluation import tree_workload
from catalancli.expressions.reading import Reading, blaming
from catalancli.expressions.tree import Setting
from catalancli.jobs.job import Job
from catalancli.jobs.proving import Request
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.values.typed.sharing import CommonParts, common_nodes
from catalancli.values.typed.typed_value import TypedValue, value_of
from catalancli.values.typed.vocabulary import is_complex

Item = TypeVar("Item")
Row = TypeVar("Row")

LEAST_TO_SHARE = 150
"""Fewer rows do not repay the Taylor models that their L-values can share."""

_BATCH = 256  # so many rows look for what they have in common
_SAMPLED_TREES = 32
_COMMON_SPARE_BITS = 96  # a row that needs more, for its size or for what cancels, shares nothing


class RowSource(Generic[Item]):
    """Turns an item, such as a line, into a row's expression. It travels to other processes."""

    @abstractmethod
    def place(self, item: Item) -> str:
        """What an error calls the row."""

    @abstractmethod
    def reading(self, item: Item) -> Reading | None:
        """The row's expression, or None for an item that has no row."""

    @abstractmethod
    def label(self, item: Item) -> Any:
        """What is stored before the row's digits."""


class RowWork(NamedTuple):
    """All that is needed to compute rows anywhere."""

    source: RowSource[Any]
    kind: type[ValueJob]
    request: Request
    common: CommonParts
    share: float  # of the meter, for an item

    def job(self, item: Any, reading: Reading, common: CommonParts) -> ValueJob:
        place = self.source.place(item)
        with blaming(place):
            is_common = reading.tree in common.nodes
            value = TypedValue(place, reading) if is_common else value_of(place, reading)
            if isinstance(value, TypedValue):
                value.share(common)
            return self.kind(value, self.request, Workplace(1))

    def reading(self, item: Any) -> Reading | None:
        stop_if_cancelled()
        with blaming(self.source.place(item)):
            return self.source.reading(item)

    def rows(self, items: Iterable[Any], engine: Engine) -> Iterator[tuple[Any, ...]]:
        """The label of each, and the digits of its parts."""
        unread = iter(items)
        while batch := list(islice(unread, _BATCH)):
            readings = [(item, reading) for item in batch if (reading := self.reading(item))]
            common = self.common.with_more(common_nodes(reading.tree for _, reading in readings))
            engine.meter.advance(self.share * (len(batch) - len(readings)))
            for item, reading in readings:
                stop_if_cancelled()
                job = self.job(item, reading, common)
                with blaming(self.source.place(item)):
                    (proved,) = job.work(engine.scheduler)
                engine.meter.advance(self.share)
                yield self.source.label(item), *map(str, proved.numerals)


def _listed(work: RowWork, items: Iterable[Any], engine: Engine) -> list[tuple[Any, ...]]:
    return list(work.rows(items, engine))


class RowTableJob(Job[Row], Generic[Item, Row]):
    """Finds a row for each item, in their order, each by a job of the given `kind`.

    The `samples` are the items that are checked and estimated before any work, each with the
    number of rows for which it stands.
    """

    def __init__(
        self,
        items: Sequence[Item],
        samples: Mapping[Item, float],
        source: RowSource[Item],
        request: Request,
        workplace: Workplace,
        kind: type[ValueJob],
    ) -> None:
        super().__init__(request, workplace)
        self.items, self.samples, self.precision = items, samples, request.bits()
        self._work = work = RowWork(source, kind, request, CommonParts(), 0)
        # What a quarter of the rows use is computed before them, and the rest where it is needed.
        trees = []
        for item in list(samples)[:: 1 + len(samples) // _SAMPLED_TREES]:
            with suppress(CatalanError):  # an earlier row may have a fault too
                trees += [reading.tree for reading in [work.reading(item)] if reading]
        nodes = common_nodes(trees, max(2, len(trees) // 4))
        self._work = work._replace(common=CommonParts(nodes, self.precision + _COMMON_SPARE_BITS))
        self.is_complex, self._dearest = False, list[tuple[float, Item, ValueJob]]()
        self._rows_workload = sum(starmap(self._checked, samples.items()), Workload())

    @abstractmethod
    def row(self, label: Any, *parts: str) -> Row: ...

    def _checked(self, item: Item, rows: float) -> Workload:
        reading = self._work.reading(item)
        assert reading
        job = self._work.job(item, reading, self._work.common)
        self.is_complex |= is_complex(reading.tree)
        if not self._dearest or job.workload.seconds > self._dearest[0][0]:
            self._dearest = [(job.workload.seconds, item, job)]
        return (job.workload + Workload(costs.CHOICE)) * round(rows)

    def ways(self) -> list[tuple[str, str]]:
        return [("auto", "the fastest for each")] * (1 + (self._work.kind is not ValueJob))

    def refuse_if_hopeless(self) -> None:
        """If one row is to blame, the refusal names it."""
        for _, item, job in self._dearest:
            job.workplace = replace(self.workplace, checkpoint=None)
            with blaming(self._work.source.place(item)):
                job.refuse_if_hopeless()
        super().refuse_if_hopeless()

    def _common_settings(self) -> list[Setting]:
        common = self._work.common
        twins = (False, True)[: len(self.ways())] if common.nodes else ()
        return [Setting(common.bits, common.bits, twin, PI_SPARE_BITS) for twin in twins]

    def workload_at(self, precision: int) -> Workload:
        disk = sum(self.samples.values()) * (self.request.places + costs.STORED_ROW_BYTES)
        rows = (self._rows_workload + Workload(disk=disk)).independent()
        return sum(
            (tree_workload(self._work.common.nodes, at) for at in self._common_settings()), rows
        )

    def work(self, scheduler: Scheduler) -> Iterator[Row]:
        items, seconds = self.items, self._rows_workload.seconds
        work = self._work._replace(share=seconds / max(1, len(items)))
        for at in self._common_settings():
            with suppress(WideBallError):  # the rows will take more bits
                work.common.known(
                    work.common.nodes, at, work.kind.engine(at.twin, scheduler, self.meter)
                )
        engine = Engine(scheduler, self.meter)
        # A stored row that was not verified will not do for a run that verifies.
        name = self.identity() + ", verified" * (work.kind is not ValueJob)
        rows: Iterable[tuple[Any, ...]]
        if engine.has_begun(name) or scheduler.keeps_whole(len(items), seconds):
            groups = engine.each(name, partial(_listed, work), items, len(items), seconds, True)
            rows = chain.from_iterable(groups)
        else:
            rows = work.rows(items, engine)
        yield from starmap(self.row, rows)
