"""Where a job's work runs: this machine's cores, a checkpoint folder, a cluster."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from catalancli.arithmetic import backend
from catalancli.arithmetic.cores import Cores, Fork, usable_cores
from catalancli.caching import cached_property
from catalancli.errors import CheckFailedError
from catalancli.jobs.observer import Observer
from catalancli.series.graph.runner import Runner
from catalancli.series.meter import Meter

if TYPE_CHECKING:
    from catalancli.jobs.checkpoints.checkpoint import Checkpoint
    from catalancli.jobs.cluster.workers import Worker

T = TypeVar("T")

# Shorter work is over before threads would repay their imports, or Ctrl-C would need them.
_THREADED_SECONDS = 0.12

# Steps fork onto idle cores, so two in flight fill any machine. Small ones end too soon for that.
_LOCAL_WINDOW, _SMALL_WINDOW, _SMALL_BYTES = 2, 4, 17e6

# How long a run that fails or is interrupted still writes the steps that it finished.
_LAST_WRITES_SECONDS = 0.3

_OVERLAPPED_BYTES_A_THREAD = 66e6


def overlaps_steps(step_memory: float, threads: int) -> bool:
    """Large steps run one at a time: each can use all the cores, and memory is what counts."""
    return threads > 1 and step_memory < threads * _OVERLAPPED_BYTES_A_THREAD


@dataclass(frozen=True)
class Workplace:
    threads: int
    checkpoint: str | None = None
    scheduler: str | None = None
    observer: Observer = field(default_factory=Observer)

    @cached_property
    def workers(self) -> "Sequence[Worker]":
        """Those of the cluster at this moment, if there is one. It waits for the first."""
        if self.scheduler is None:
            return ()
        from catalancli.jobs.cluster.executor import ClusterExecutor

        found: list[list[Worker]] = []
        ClusterExecutor(self.scheduler, found.append, lambda error: None).shutdown()
        return next(filter(None, reversed(found)))

    @contextmanager
    def result_of(
        self, work: Callable[[Runner], T], meter: Meter, identity: str = "", step_memory: float = 0
    ) -> Iterator[T]:
        """Do the work that the meter expects, and keep its checkpoint until the block ends.

        Whoever writes the result out does so in the block, or a failure to write would lose
        it. `identity` names the job. Checkpoints store it, so its wording must never change.
        """
        with self._checkpoint(identity) as store:
            with self.observer.watching(meter):
                (result,) = self._results(lambda runner: [work(runner)], meter, store, step_memory)
            yield result

    def run(self, work: Callable[[Runner], T], meter: Meter, identity: str = "") -> T:
        with self.result_of(work, meter, identity) as result:
            return result

    @contextmanager
    def stream_of(
        self, work: Callable[[Runner], Iterable[T]], meter: Meter, identity: str
    ) -> Iterator[Iterator[T]]:
        """The same for work with many results, which goes on while the block takes them."""
        with (
            self._checkpoint(identity) as store,
            self.observer.watching(meter),
            closing(self._results(work, meter, store)) as results,
        ):
            yield results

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
        finally:
            store.unlock()

    def _results(
        self,
        work: Callable[[Runner], Iterable[T]],
        meter: Meter,
        store: "Checkpoint | None",
        step_memory: float = 0,
    ) -> Generator[T, None, None]:
        if meter.expected < _THREADED_SECONDS and store is None and self.scheduler is None:
            yield from work(Runner())
            return
        from catalancli.series.graph.threads import Conveyor

        conveyor: Conveyor[T] = Conveyor()
        cores = Cores(self.threads)

        def results() -> Iterator[T]:
            yield from work(runner)
            if store:
                store.finish()

        with ExitStack() as cleanup:
            if store:
                store.start(conveyor.abort)
                cleanup.callback(store.finish, _LAST_WRITES_SECONDS)
            runner = Runner(store=store)
            self._equip(runner, cores, conveyor.abort, step_memory)
            if runner.task_executor:
                cleanup.callback(runner.task_executor.shutdown)
            cleanup.callback(backend.release_memory)
            cleanup.callback(cores.cancel)
            # The calling thread only waits, because GMP and the kernel do not notice Ctrl-C.
            cores.take()
            Fork(partial(conveyor.load, results()), cores)
            yield from conveyor.unload(meter.listener)

    def _equip(
        self,
        runner: Runner,
        cores: Cores,
        abort: Callable[[BaseException], None],
        step_memory: float,
    ) -> None:
        """Give the runner its executors, and windows to suit."""
        from catalancli.series.graph.threads import CoreExecutor

        if self.scheduler is not None or overlaps_steps(step_memory, self.threads):
            runner.executor = CoreExecutor(cores)
            runner.window = _SMALL_WINDOW if step_memory < _SMALL_BYTES else _LOCAL_WINDOW
        if self.scheduler is not None:
            from catalancli.jobs.cluster.executor import ClusterExecutor

            def resize(workers: "list[Worker]") -> None:
                # One step more for each worker hides the time in transit.
                runner.workers = max(1, len(workers))
                runner.window = max(2, sum(min(w.threads, _LOCAL_WINDOW) + 1 for w in workers))
                runner.task_window = max(2, sum(worker.threads + 1 for worker in workers))

            runner.cluster = runner.task_executor = ClusterExecutor(self.scheduler, resize, abort)
        elif self.threads > 1:
            from catalancli.jobs.interpreters import Interpreters

            runner.workers = min(self.threads, usable_cores())
            runner.task_executor = Interpreters(runner.workers)
            runner.task_window = 3 * runner.workers
