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
        self._open_phases: list[str] = []
        self._lock = threading.Lock()

    def advance(self, work: float) -> None:
        with self._lock:
            self.done += work
        self.listener()

    def current_phase(self) -> str:
        with self._lock:
            return ", ".join(dict.fromkeys(self._open_phases))

    @contextmanager
    def phase(self, name: str, work: float = 0) -> Iterator[None]:
        """Time a step, and count its `work` as done when it ends. Phases may overlap."""
        began = time.perf_counter()
        with self._lock:
            self._open_phases.append(name)
        try:
            yield
        finally:
            with self._lock:
                self._open_phases.remove(name)
                self.seconds[name] = self.seconds.get(name, 0) + time.perf_counter() - began
        self.advance(work)
