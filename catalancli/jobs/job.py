"""What every job does in one way: estimate, refuse, run and retry."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Generic, TypeVar

from catalancli.arithmetic import backend
from catalancli.caching import cached_property
from catalancli.jobs.estimates import takes_longer
from catalancli.jobs.proving import Request
from catalancli.jobs.refusals import refuse_if_hopeless
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.workload import Workload

T = TypeVar("T")

_LONG_BITS, _LONG_SECONDS = 1 << 17, 2.0


class Job(ABC, Generic[T]):
    """Building a job checks its arguments, and does no work."""

    precision: int
    """The bits of the first attempt."""

    def __init__(self, request: Request, workplace: Workplace) -> None:
        self.request, self.workplace, self.meter = request, workplace, Meter()

    @abstractmethod
    def __str__(self) -> str:
        """What it computes, for readers."""

    @abstractmethod
    def ways(self) -> list[tuple[str, str]]:
        """The name and the source of its method, and of any that confirms it."""

    @abstractmethod
    def identity(self) -> str:
        """Checkpoints store this, so its wording must never change."""

    @abstractmethod
    def workload_at(self, precision: int) -> Workload: ...

    @abstractmethod
    def work(self, scheduler: Scheduler) -> Iterator[T]:
        """Its results, as they are found."""

    @cached_property
    def workload(self) -> Workload:
        return self.workload_at(self.precision)

    def terms(self) -> int:
        return self.workload.terms

    def refuse_if_hopeless(self) -> None:
        methods = " with ".join(dict.fromkeys(name for name, _ in self.ways()))
        refuse_if_hopeless(methods, self.workload, self.precision, self.request, self.workplace)

    def admitting(
        self, method: str, workload_at: Callable[[int], Workload]
    ) -> Callable[[int], None]:
        """What takes on another attempt at a higher precision, or refuses it."""

        def admit(precision: int) -> None:
            refuse_if_hopeless(
                method, workload := workload_at(precision), precision, self.request, self.workplace
            )
            self.meter.expected += workload.seconds

        return admit

    def results(self) -> AbstractContextManager[Iterator[T]]:
        """Run the job. Any checkpoint is kept until the block has put the results somewhere."""
        self.refuse_if_hopeless()
        if self.workplace.observer.wants_advice() and not backend.variant():
            self._point_out_the_kernel()
        self.meter.expected = self.workload.seconds
        return self.workplace.results_of(self.work, self.meter, self.identity(), self.workload)

    def is_for_the_kernel(self) -> bool:
        """Short numbers spend their time in Python."""
        return self.precision > _LONG_BITS

    def _point_out_the_kernel(self) -> None:
        if self.is_for_the_kernel() and takes_longer(self.workload, self.workplace, _LONG_SECONDS):
            self.workplace.observer.note(
                "note: with the C kernel this could be several times as fast; "
                + backend.how_to_get_the_kernel()
            )

    @contextmanager
    def result(self) -> Iterator[T]:
        """Run a job that has only one result, as `results` does."""
        with self.results() as results:
            (result,) = results
            yield result

    def run(self) -> T:
        with self.result() as result:
            return result
