"""From a workload to seconds and bytes at a workplace, for `--dry-run` and for refusals."""

import math

from catalancli.arithmetic import backend
from catalancli.arithmetic.cores import usable_cores
from catalancli.jobs.workplace import Workplace, overlaps_steps
from catalancli.series.workload import Workload

_SCALING = 0.85  # n cores are taken to be n^0.85 times as fast as one
_START_SECONDS, _CLUSTER_START_SECONDS = 0.15, 1.5
_PROCESS_BYTES = 35_000_000
_WORKER_BYTES = 80_000_000
_OVERLAP = 0.35  # what a second step in flight adds to the peak

# No machine is this many times slower than the one that the workloads describe.
_MOST_SLOWDOWN = 200


def expected_seconds(workload: Workload, workplace: Workplace) -> float:
    """A core of a worker is taken to be as fast as one of this machine."""
    speed = min(workplace.threads, usable_cores()) ** _SCALING
    if not workplace.workers:
        return _START_SECONDS + workload.seconds * backend.slowdown() / speed
    speeds = [worker.threads**_SCALING for worker in workplace.workers]
    rest = (workload.seconds - workload.shareable) / min(speed, *speeds)
    return _CLUSTER_START_SECONDS + (rest + workload.shareable / sum(speeds)) * backend.slowdown()


def takes_longer(workload: Workload, workplace: Workplace, seconds: float) -> bool:
    """By `expected_seconds`, without its trial of the machine where that cannot matter."""
    if workload.seconds * _MOST_SLOWDOWN < seconds:
        return False
    return expected_seconds(workload, workplace) > seconds


def on_threads(workload: Workload, threads: int) -> float:
    """The bytes of the work alone, where small steps run side by side."""
    memory = workload.memory
    if overlaps_steps(workload.step_memory, threads):
        memory += _OVERLAP * min(memory, 2 * workload.step_memory)
    return memory * _crowding(threads)


def _crowding(threads: int) -> float:
    """More threads keep more of a tree alive at once, and each has its own heap."""
    return 1 + 0.25 * max(0, math.log2(threads / 2))


def expected_memory(workload: Workload, threads: int) -> int:
    """The most bytes that the process will hold."""
    return int(on_threads(workload, threads)) + _PROCESS_BYTES


def expected_worker_memory(workload: Workload, threads: int) -> int:
    """A worker runs even large steps side by side, and holds their results in transit."""
    return int(2 * workload.step_memory * _crowding(threads)) + _WORKER_BYTES


def expected_disk(workload: Workload, workplace: Workplace) -> int:
    """The most bytes of its checkpoint. More workers keep more steps in flight."""
    if workplace.checkpoint is None:
        return 0
    return int(workload.disk * (1 + math.log2(max(1, len(workplace.workers)))))
