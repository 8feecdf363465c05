"""Who hears of a job while it runs: nobody, a caller's function, or a terminal."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from catalancli.scheduling.meter import Meter


class Observer:
    """Hears of a job's notes and progress. This base class ignores them."""

    def note(self, message: str) -> None:
        """Something that a user should know, such as that a checkpoint is resumed."""

    def wants_advice(self) -> bool:
        """Whether a person is watching, who could still choose a better way."""
        return False

    @contextmanager
    def watching(self, meter: Meter) -> Iterator[None]:
        yield


class ShareReporter(Observer):
    """Calls a function with the share of the work that is done, on the thread that asked."""

    def __init__(self, report: Callable[[float], object]) -> None:
        self._report = report
        self._share = 0.0

    @contextmanager
    def watching(self, meter: Meter) -> Iterator[None]:
        thread = threading.get_ident()

        def listen() -> None:
            # The work is estimated, and a second attempt adds to it: 1 waits for the end.
            share = min(0.99, meter.done / meter.expected) if meter.expected else 0
            if threading.get_ident() == thread and share >= self._share + 0.001:
                self._share = share
                self._report(share)

        self._report(0.0)
        meter.listener = listen
        yield
        self._report(1.0)
