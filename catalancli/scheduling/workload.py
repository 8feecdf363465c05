"""The estimated time and memory of a piece of work.

Estimates choose the method, order the steps, weight the progress bar and ground refusals. No
digit depends on them. Times are for one core of the machine of `costs.py`.
"""

from typing import NamedTuple


class Workload(NamedTuple):
    """Sums of workloads run one after the other: their memory and disk do not add up."""

    seconds: float = 0
    memory: float = 0  # bytes at the peak, on one thread
    terms: int = 0
    slow_terms: int = 0  # those of the terms that shrink only like a power of k
    threaded: float = 0  # those of the seconds that the cores of one machine can share
    shareable: float = 0  # those of the seconds that the workers of a cluster can share
    step_memory: float = 0  # that part of the memory which the largest step needs
    disk: float = 0  # bytes of a checkpoint at its largest

    def __add__(self, other: "Workload") -> "Workload":  # type: ignore[override]
        return Workload(
            self.seconds + other.seconds,
            max(self.memory, other.memory),
            self.terms + other.terms,
            self.slow_terms + other.slow_terms,
            self.threaded + other.threaded,
            self.shareable + other.shareable,
            max(self.step_memory, other.step_memory),
            max(self.disk, other.disk),
        )

    def __mul__(self, count: float) -> "Workload":  # type: ignore[override]
        seconds, memory, terms, slow_terms, threaded, shareable, *sizes = self
        counted = int(terms * count), int(slow_terms * count)
        return Workload(
            seconds * count, memory, *counted, threaded * count, shareable * count, *sizes
        )

    def independent(self) -> "Workload":
        """The same work, in so many independent steps that any cores share all of it."""
        return self._replace(threaded=self.seconds, shareable=self.seconds)

    def uncounted(self) -> "Workload":
        """The same work, whose terms are not those of the method's own series."""
        return self._replace(terms=0, slow_terms=0)

    def holding(self, size: float) -> "Workload":
        """The same work while `size` more bytes are kept."""
        return self._replace(memory=self.memory + size, disk=self.disk + size)

    def beside(self, other: "Workload") -> "Workload":
        """Both in alternation, so that this one runs while the other keeps its numbers."""
        return self.holding(other.memory - other.step_memory) + other
