"""Where a job's work runs: this machine's cores, a checkpoint folder, a cluster."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from catalancli.arithmetic import backend
from catalancli.arithmetic.cores import Cores, Fork
from catalancli.jobs.machine import available_memory, default_threads
from catalancli.series.runner import Runner
from catalancli.spelling import as_count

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


def _ignore(note: str) -> None:
    pass


class _Options(NamedTuple):
    threads: int
    checkpoint: str | None = None
    scheduler: str | None = None
    notify: Callable[[str], None] = _ignore


class Workplace(_Options):
    _undelivered: "list[Checkpoint] | None" = None

    @classmethod
    def from_arguments(
        cls, threads: int | None, checkpoint: str | os.PathLike[str] | None, scheduler: str | None
    ) -> "Workplace":
        """From the keywords of the Python API."""
        return cls(
            default_threads() if threads is None else as_count(threads),
            None if checkpoint is None else os.fspath(checkpoint),
            scheduler,
        )

    @contextmanager
    def delivering(self) -> Iterator[None]:
        """Keep the checkpoints of the runs inside until all of it has succeeded.

        Whoever writes a result out does so in here, or a failure to write would lose it.
        """
        if self._undelivered is not None:
            yield
            return
        checkpoints = self._undelivered = []
        try:
            yield
            for checkpoint in checkpoints:
                checkpoint.discard()
        finally:
            self._undelivered = None
            for checkpoint in checkpoints:
                checkpoint.unlock()

    def run(self, work: Callable[[Runner], T], seconds: float, *, identity: str = "") -> T:
        """Do work that is estimated at `seconds` on one core.

        `identity` names the job. Checkpoints store it, so its wording must never change.
        """
        if seconds < _THREADED_SECONDS and self.checkpoint is None and self.scheduler is None:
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

        with self.delivering(), ExitStack() as cleanup:
            if store := self._open_checkpoint(identity, abort):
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
            return interruptible_result(outcome)

    def _open_checkpoint(
        self, identity: str, abort: Callable[[BaseException], None]
    ) -> "Checkpoint | None":
        if self.checkpoint is None:
            return None
        from catalancli.jobs.checkpoints.checkpoint import Checkpoint

        assert self._undelivered is not None
        for earlier in self._undelivered:
            earlier.unlock()
        self._undelivered.append(Checkpoint(self.checkpoint, identity, self.notify, abort))
        return self._undelivered[-1]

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
