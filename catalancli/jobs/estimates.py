"""From a workload to seconds and bytes at a workplace, for `--dry-run` and for refusals."""

import math

from catalancli import costs
from catalancli.arithmetic import backend
from catalancli.jobs.allotment import Allotment, allotted
from catalancli.jobs.machine import usable_cores
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.workload import Workload

# No machine is this many times slower than the one that the workloads describe.
_MOST_SLOWDOWN = 200


def expected_seconds(workload: Workload, workplace: Workplace) -> float:
    """A core of a worker is taken to be as fast as one of this machine."""
    cores = min(allotted(workload, workplace.threads).threads, usable_cores())
    if not workplace.workers:
        return costs.START + _on_cores(workload, cores) * backend.slowdown()
    if not workload.seconds:
        return costs.CLUSTER_START
    times = [_on_cores(workload, worker.threads) for worker in workplace.workers]
    shared = workload.shareable / workload.seconds
    rest = (1 - shared) * max(_on_cores(workload, cores), *times)
    return costs.CLUSTER_START + (rest + shared / sum(1 / t for t in times)) * backend.slowdown()


def _on_cores(workload: Workload, cores: int) -> float:
    if not backend.variant():
        cores = min(cores, costs.MOST_CORES_WITHOUT_THE_KERNEL)
    return workload.seconds - workload.threaded * (1 - cores**-costs.THREAD_EFFICIENCY)


def takes_longer(workload: Workload, workplace: Workplace, seconds: float) -> bool:
    """Whether `expected_seconds` is more. The machine is tried only where that can matter."""
    if workload.seconds * _MOST_SLOWDOWN < seconds:
        return False
    return expected_seconds(workload, workplace) > seconds


def expected_memory(workload: Workload, threads: int) -> int:
    """The most bytes that the process will hold."""
    return int(allotted(workload, threads).memory(workload) + costs.PROCESS_BYTES)


def expected_worker_memory(workload: Workload, threads: int) -> int:
    """A worker runs even large steps side by side, and holds their results in transit."""
    steps = workload._replace(memory=2 * workload.step_memory)
    return int(Allotment(threads).memory(steps) + costs.WORKER_BYTES)


def expected_disk(workload: Workload, workplace: Workplace) -> int:
    """The most bytes of its checkpoint. More workers or threads keep more steps in flight."""
    if workplace.checkpoint is None:
        return 0
    if workplace.workers:
        return int(workload.disk * (1 + math.log2(len(workplace.workers))))
    threads, spare = allotted(workload, workplace.threads)
    return int(workload.disk + min(spare / 2, workload.disk * math.log2(threads)))
