"""From a workload to seconds and bytes on this machine, for `--dry-run` and for refusals."""

from catalancli.arithmetic import backend
from catalancli.arithmetic.cores import usable_cores
from catalancli.series.workload import Workload

_SCALING = 0.85  # n cores are taken to be n^0.85 times as fast as one
_START_SECONDS = 0.15
_PROCESS_BYTES = 45_000_000

# No machine is this many times slower than the one that the workloads describe.
_MOST_SLOWDOWN = 200


def expected_seconds(workload: Workload, threads: int) -> float:
    cores = min(threads, usable_cores())
    return _START_SECONDS + workload.seconds * backend.slowdown() / cores**_SCALING


def takes_longer(workload: Workload, threads: int, seconds: float) -> bool:
    """By `expected_seconds`, without its trial of the machine where that cannot matter."""
    if workload.seconds * _MOST_SLOWDOWN < seconds:
        return False
    return expected_seconds(workload, threads) > seconds


def expected_memory(workload: Workload, threads: int) -> int:
    """The most bytes that the process will hold."""
    return int(workload.memory_on(threads)) + _PROCESS_BYTES
