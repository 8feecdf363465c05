"""Where a job's work runs: this machine's cores, a checkpoint folder, a cluster."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from catalancli.arithmetic.cores import Cores, Fork
from catalancli.series.runner import Runner

T = TypeVar("T")

# Shorter work is over before threads would help, or Ctrl-C would need them.
_THREADED_SECONDS = 0.02

# Chunks fork onto idle cores, so two in flight fill any machine and bound the memory.
_LOCAL_WINDOW = 2


def _ignore(note: str) -> None:
    pass


class Workplace(NamedTuple):
    threads: int
    checkpoint: str | None = None
    scheduler: str | None = None
    notify: Callable[[str], None] = _ignore

    def run(self, work: Callable[[Runner], T], seconds: float, *, identity: str = "") -> T:
        """Do work that is estimated at `seconds` on one core; `identity` names the job."""
        if seconds < _THREADED_SECONDS:
            return work(Runner())
        from catalancli.series.threads import CoreExecutor

        cores = Cores(self.threads)
        runner = Runner(CoreExecutor(cores), _LOCAL_WINDOW) if self.threads > 1 else Runner()
        # The calling thread only waits, because GMP and the kernel do not notice Ctrl-C.
        cores.take()
        try:
            return Fork(lambda: work(runner), cores).result()
        finally:
            cores.cancel()
