"""Where a job's work runs: this machine's cores, a checkpoint folder, a cluster."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from catalancli.arithmetic import backend
from catalancli.caching import cached_property
from catalancli.errors import CheckFailedError
from catalancli.jobs.allotment import allotted
from catalancli.jobs.machine import usable_cores
from catalancli.jobs.observer import Observer
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.step import Outcome
from catalancli.scheduling.workload import Workload

if TYPE_CHECKING:
    from catalancli.jobs.checkpoints.checkpoint import Checkpoint
    from catalancli.jobs.cluster.workers import Worker

T = TypeVar("T")

# Shorter work is over before threads would repay their imports, or Ctrl-C would need them.
_THREADED_SECONDS = 0.12

# How long a run that fails or is interrupted still writes the steps that it finished.
_LAST_WRITES_SECONDS = 0.3


@dataclass(frozen=True)
class Workplace:
    threads: int
    checkpoint: str | None = None
    scheduler: str | None = None
    observer: Observer = field(default_factory=Observer)

    @cached_property
    def workers(self) -> "Sequence[Worker]":
        """The cluster's workers at this moment, if there is a cluster. It waits for the first."""
        if self.scheduler is None:
            return ()
        from catalancli.jobs.cluster.executor import ClusterExecutor

        found: list[list[Worker]] = []
        ClusterExecutor(self.scheduler, found.append, lambda error: None).shutdown()
        return next(filter(None, reversed(found)))

    @contextmanager
    def results_of(
        self,
        work: Callable[[Scheduler], Iterable[T]],
        meter: Meter,
        identity: str,
        workload: Workload,
    ) -> Iterator[Iterator[T]]:
        """Do the work while the block takes its results, and keep the checkpoint until it ends.

        Whoever writes a result out does so in the block, or a failure to write would lose it.
        """
        with (
            self._checkpoint(identity) as store,
            closing(self._results(work, meter, store, workload)) as results,
        ):
            yield results

    def run(self, work: Callable[[Scheduler], T], seconds: float = math.inf) -> T:
        """Work of about this length that is no job of its own."""
        alone = Workplace(self.threads)
        (result,) = alone._results(lambda at: [work(at)], Meter(), None, Workload(seconds))
        return result

    def has_stored(self, identity: str) -> bool:
        """Whether the checkpoint holds work of that job."""
        if self.checkpoint is None:
            return False
        from catalancli.jobs.checkpoints.folder import holds_work

        return holds_work(self.checkpoint, identity)

    @contextmanager
    def _checkpoint(self, identity: str) -> Iterator["Checkpoint | None"]:
        if self.checkpoint is None:
            yield None
            return
        from catalancli.jobs.checkpoints.checkpoint import Checkpoint

        store = Checkpoint(self.checkpoint, identity, self.observer.note)
        try:
            yield store
            store.discard()
        except CheckFailedError:
            store.discard()  # it may hold the faulty work
            raise
        except KeyboardInterrupt:
            if self.observer.wants_advice() and self.has_stored(identity):
                self.observer.note(f"interrupted; the same command resumes from {self.checkpoint}")
            raise
        finally:
            store.unlock()

    def _results(
        self,
        work: Callable[[Scheduler], Iterable[T]],
        meter: Meter,
        store: "Checkpoint | None",
        workload: Workload,
    ) -> Generator[T, None, None]:
        with self.observer.watching(meter), ExitStack() as cleanup:
            if workload.seconds < _THREADED_SECONDS and store is None and self.scheduler is None:
                yield from work(Scheduler())
                return
            from catalancli.jobs.conveyor import Conveyor

            conveyor: Conveyor[T] = Conveyor()
            allotment = allotted(workload, self.threads)
            cores = backend.new_cores(allotment.threads)
            scheduler = Scheduler(cores, store, allotment.budget(workload))

            def results() -> Iterator[T]:
                yield from work(scheduler)
                if store:
                    store.finish()

            def ended(outcome: Outcome) -> None:
                backend.release_memory()  # not on the calling thread, where it would delay Ctrl-C
                conveyor.stop(outcome.error)

            if store:
                store.start(conveyor.stop)
                cleanup.callback(store.finish, _LAST_WRITES_SECONDS)
            self._add_processes(scheduler, conveyor.stop, cleanup)
            cleanup.callback(cores.cancel)
            # The calling thread only waits, because GMP and the kernel do not notice Ctrl-C.
            cores.start(conveyor.load, [results()], 0, ended)
            yield from conveyor.unload(meter.listener)

    def _add_processes(
        self, scheduler: Scheduler, abort: Callable[[BaseException], None], cleanup: ExitStack
    ) -> None:
        if self.scheduler is not None:
            from catalancli.jobs.cluster.executor import ClusterExecutor

            local_memory = scheduler.memory

            def resize(workers: "list[Worker]") -> None:
                scheduler.workers = max(1, len(workers))
                # A second step for each worker hides the time in transit.
                scheduler.memory = 4 * local_memory * scheduler.workers

            scheduler.cluster = cluster = ClusterExecutor(self.scheduler, resize, abort)
            cleanup.callback(cluster.shutdown)
        elif (workers := min(scheduler.threads, usable_cores())) > 1:
            from catalancli.jobs.interpreters import Interpreters

            scheduler.helpers = helpers = Interpreters(workers)
            scheduler.workers = workers
            cleanup.callback(helpers.shutdown)
