"""Waiting for another thread in short steps: a signal that it receives does not wake this one."""

from collections.abc import Callable, Iterable, Iterator
from queue import Empty, SimpleQueue
from threading import Semaphore
from typing import Generic, TypeVar

from catalancli.scheduling.cores import stop_if_cancelled

T = TypeVar("T")


class Conveyor(Generic[T]):
    """Carries results from the thread that works to the one that waits, a few at a time."""

    def __init__(self) -> None:
        self._results: SimpleQueue[tuple[T] | BaseException | None] = SimpleQueue()
        self._room = Semaphore(2)

    def load(self, results: Iterable[T]) -> None:
        for result in results:
            self._results.put((result,))
            while not self._room.acquire(timeout=0.1):
                stop_if_cancelled()

    def stop(self, error: BaseException | None) -> None:
        self._results.put(error)

    def unload(self, meanwhile: Callable[[], None]) -> Iterator[T]:
        while True:
            meanwhile()
            try:
                arrival = self._results.get(timeout=0.1)
            except Empty:
                continue
            if arrival is None:
                return
            if isinstance(arrival, BaseException):
                raise arrival
            yield arrival[0]
            self._room.release()
