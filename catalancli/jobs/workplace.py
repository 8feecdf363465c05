"""Where a job's work runs: this machine's cores, a checkpoint folder, a cluster."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from catalancli.arithmetic import backend
from catalancli.arithmetic.cores import Cores, Fork, usable_cores
from catalancli.errors import CheckFailedError
from catalancli.jobs.machine import available_memory
from catalancli.jobs.observer import Observer
from catalancli.series.meter import Meter
from catalancli.series.runner import Runner

if TYPE_CHECKING:
    from catalancli.jobs.checkpoints.checkpoint import Checkpoint

T = TypeVar("T")

# Shorter work is over before threads would help, or Ctrl-C would need them.
_THREADED_SECONDS = 0.02

# Chunks fork onto idle cores, so two in flight fill any machine and bound the memory.
_LOCAL_WINDOW = 2

# The share of free memory for blocks that a cluster returns before their turn.
_CLUSTER_MEMORY_SHARE = 0.25

# How long a run that fails or is interrupted still writes the chunks that it finished.
_LAST_WRITES_SECONDS = 0.3


@dataclass(frozen=True)
class Workplace:
    threads: int
    checkpoint: str | None = None
    scheduler: str | None = None
    observer: Observer = field(default_factory=Observer)

    @contextmanager
    def result_of(
        self, work: Callable[[Runner], T], meter: Meter, identity: str = ""
    ) -> Iterator[T]:
        """Do the work that the meter expects, and keep its checkpoint until the block ends.

        Whoever writes the result out does so in the block, or a failure to write would lose
        it. `identity` names the job. Checkpoints store it, so its wording must never change.
        """
        with self._checkpoint(identity) as store:
            with self.observer.watching(meter):
                (result,) = self._results(lambda runner: [work(runner)], meter, store)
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
        self, work: Callable[[Runner], Iterable[T]], meter: Meter, store: "Checkpoint | None"
    ) -> Generator[T, None, None]:
        if meter.expected < _THREADED_SECONDS and store is None and self.scheduler is None:
            yield from work(Runner())
            return
        from catalancli.series.threads import Conveyor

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
            self._equip(runner, cores, conveyor.abort)
            for executor in {runner.executor, runner.task_executor}:
                if executor:
                    cleanup.callback(executor.shutdown)
            cleanup.callback(backend.release_memory)
            cleanup.callback(cores.cancel)
            # The calling thread only waits, because GMP and the kernel do not notice Ctrl-C.
            cores.take()
            Fork(partial(conveyor.load, results()), cores)
            yield from conveyor.unload(meter.listener)

    def _equip(self, runner: Runner, cores: Cores, abort: Callable[[BaseException], None]) -> None:
        """Give the runner its executor, and a window to suit."""
        if self.scheduler is not None:
            from catalancli.jobs.cluster.executor import ClusterExecutor

            def resize(window: int) -> None:
                runner.window = runner.task_window = window

            runner.memory = _CLUSTER_MEMORY_SHARE * available_memory(self.threads).size
            runner.executor = runner.task_executor = ClusterExecutor(self.scheduler, resize, abort)
        elif self.threads > 1:
            from catalancli.jobs.interpreters import Interpreters
            from catalancli.series.threads import CoreExecutor

            runner.executor, runner.window = CoreExecutor(cores), _LOCAL_WINDOW
            processes = min(self.threads, usable_cores())
            runner.task_executor, runner.task_window = Interpreters(processes), 3 * processes
