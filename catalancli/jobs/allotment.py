"""The threads and the memory that a job gets. Where memory is short, it runs narrower."""

import math
from typing import NamedTuple

from catalancli import costs
from catalancli.arithmetic import backend
from catalancli.jobs.machine import available_memory
from catalancli.scheduling.workload import Workload

TRIVIAL_MEMORY = 2e6
"""Less than this fits wherever the interpreter itself does."""

# Steps side by side keep cores busier than one long product does. This much memory for each
# thread buys most of that, and is little beside what a machine has for each core.
_SPARE_BYTES_A_THREAD = 18e6
# The steps of one moment leave memory behind, which the largest step finds still in use.
_SHARE_SIDE_BY_SIDE = 0.5
# GMP's products take less memory than is stated, and only steps side by side use a second core.
_BYTES_WITHOUT_THE_KERNEL = 250e6


class Allotment(NamedTuple):
    threads: int
    spare: float = 0  # bytes for the steps that run beside the largest one

    def budget(self, workload: Workload) -> float:
        """The bytes for steps side by side. A larger step runs alone."""
        alone = 0 if backend.variant() else min(2 * workload.step_memory, _BYTES_WITHOUT_THE_KERNEL)
        return max(_SHARE_SIDE_BY_SIDE * workload.step_memory, alone) + self.spare

    def memory(self, workload: Workload) -> float:
        """The most bytes of the work alone."""
        if self.threads == 1:
            return workload.memory
        # A short job finds no work for many threads, and small steps do not use up their budget.
        busy = min(self.threads, costs.BUSY_THREADS * math.sqrt(min(workload.seconds, 1e9)))
        step = workload.step_memory
        typical = min(step * share + rest for share, rest in costs.TYPICAL_STEP)
        beside = costs.BYTES_FOR_A_SPARE_ONE * min(self.spare, busy * typical)
        return workload.memory + beside + busy * min(costs.THREAD_BYTES, step / 2)


def allotted(workload: Workload, threads: int) -> Allotment:
    """The widest that fits this machine: first with less to spare, then with fewer threads."""
    widest = Allotment(threads, _SPARE_BYTES_A_THREAD * threads * (threads > 1))
    if widest.memory(workload) <= TRIVIAL_MEMORY:
        return widest
    while threads > 1:
        room = available_memory(threads).size - Allotment(threads).memory(workload)
        if room >= 0:
            return Allotment(
                threads, min(room / costs.BYTES_FOR_A_SPARE_ONE, _SPARE_BYTES_A_THREAD * threads)
            )
        threads = threads * 3 // 4
    return Allotment(1)
