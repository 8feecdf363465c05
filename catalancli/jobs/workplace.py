"""Where a job's work runs: this machine's cores, a checkpoint folder, a cluster."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from catalancli.arithmetic import backend
from catalancli.arithmetic.cores import Cores, Fork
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
        with ExitStack() as stack:
            store = self._open_checkpoint(identity)
            if store:
                stack.callback(store.unlock)
            try:
                with self.observer.watching(meter):
                    result = self._run(work, meter, store)
            except CheckFailedError:
                if store:
                    store.discard()  # it may hold the faulty chunk
                raise
            yield result
            if store:
                store.discard()

    def run(self, work: Callable[[Runner], T], meter: Meter, identity: str = "") -> T:
        with self.result_of(work, meter, identity) as result:
            return result

    def _run(self, work: Callable[[Runner], T], meter: Meter, store: "Checkpoint | None") -> T:
        if meter.expected < _THREADED_SECONDS and store is None and self.scheduler is None:
            return work(Runner())
        from concurrent.futures import Future, InvalidStateError

        from catalancli.series.threads import interruptible_result

        outcome: Future[T] = Future()
        cores = Cores(self.threads)

        def abort(error: BaseException) -> None:
            with suppress(InvalidStateError):
                outcome.set_exception(error)

        def work_and_report() -> None:
            try:
                result = work(runner)
                if store:
                    store.finish()
                outcome.set_result(result)
            except BaseException as error:
                abort(error)

        with ExitStack() as cleanup:
            if store:
                store.start(abort)
                cleanup.callback(store.finish, _LAST_WRITES_SECONDS)
            runner = Runner(store=store)
            self._equip(runner, cores, abort)
            if runner.executor:
                cleanup.callback(runner.executor.shutdown)
            cleanup.callback(backend.release_memory)
            cleanup.callback(cores.cancel)
            # The calling thread only waits, because GMP and the kernel do not notice Ctrl-C.
            cores.take()
            Fork(work_and_report, cores)
            return interruptible_result(outcome, meter.listener)

    def _open_checkpoint(self, identity: str) -> "Checkpoint | None":
        if self.checkpoint is None:
            return None
        from catalancli.jobs.checkpoints.checkpoint import Checkpoint

        return Checkpoint(self.checkpoint, identity, self.observer.note)

    def _equip(self, runner: Runner, cores: Cores, abort: Callable[[BaseException], None]) -> None:
        """Give the runner its executor, and a window to suit."""
        if self.scheduler is not None:
            from catalancli.jobs.cluster.executor import ClusterExecutor

            def resize(window: int) -> None:
                runner.window = window

            runner.memory = _CLUSTER_MEMORY_SHARE * available_memory(self.threads).size
            runner.executor = ClusterExecutor(self.scheduler, resize, abort)
        elif self.threads > 1:
            from catalancli.series.threads import CoreExecutor

            runner.executor, runner.window = CoreExecutor(cores), _LOCAL_WINDOW
