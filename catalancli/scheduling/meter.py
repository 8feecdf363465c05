"""A job's account of its own progress, for others to read."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Meter:
    """Work is counted in the estimated seconds of `workload.py`."""

    def __init__(self, expected: float = 0) -> None:
        self.expected = expected
        self.done = 0.0
        self.seconds: dict[str, float] = {}
        self.listener: Callable[[], None] = lambda: None
        self._open_phases: dict[str, tuple[int, float]] = {}  # how many, and since when
        self._lock = threading.Lock()

    def advance(self, work: float) -> None:
        with self._lock:
            self.done += work
        self.listener()

    def current_phase(self) -> str:
        with self._lock:
            return ", ".join(sorted(self._open_phases))

    @contextmanager
    def phase(self, name: str, work: float = 0) -> Iterator[None]:
        """Time a step, and count its `work` as done when it ends.

        Phases may overlap. A name gets the time during which any phase of that name is open.
        """
        self._count(name, 1)
        try:
            yield
        finally:
            self._count(name, -1)
        self.advance(work)

    def _count(self, name: str, change: int) -> None:
        now = time.perf_counter()
        with self._lock:
            count, since = self._open_phases.pop(name, (0, now))
            if name:
                self.seconds[name] = self.seconds.get(name, 0) + now - since
                if count + change:
                    self._open_phases[name] = count + change, now
