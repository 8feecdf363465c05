"""The threads of a job on this machine: the executor of its steps, and waiting for results."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, wait
from functools import partial
from queue import Empty, SimpleQueue
from threading import Semaphore
from typing import Generic, ParamSpec, TypeVar

from catalancli.arithmetic.cores import Cores, start_thread, stop_if_cancelled

P = ParamSpec("P")
T = TypeVar("T")


def interruptible_result(future: Future[T]) -> T:
    """Wait in short steps: a signal that another thread receives does not wake this one."""
    while not wait([future], timeout=0.1).done:
        pass
    return future.result()


class Conveyor(Generic[T]):
    """Carries results from the thread that works to the one that waits, a few at a time."""

    def __init__(self) -> None:
        self._results: SimpleQueue[tuple[T] | BaseException | None] = SimpleQueue()
        self._room = Semaphore(2)

    def load(self, results: Iterable[T]) -> None:
        try:
            for result in results:
                self._results.put((result,))
                while not self._room.acquire(timeout=0.1):
                    stop_if_cancelled()
            self._results.put(None)
        except BaseException as error:
            self.abort(error)

    def abort(self, error: BaseException) -> None:
        self._results.put(error)

    def unload(self, meanwhile: Callable[[], None]) -> Iterator[T]:
        """Wait in short steps, as `interruptible_result` does."""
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


class CoreExecutor(Executor):
    """Runs each call as soon as one of the job's cores is free, and lets it fork.

    Unlike a ThreadPoolExecutor's, its threads never hold up an interrupted process.
    """

    def __init__(self, cores: Cores) -> None:
        self._cores = cores

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        waiting = [partial(fn, *args, **kwargs)]  # its arguments are freed as soon as it ends

        def run() -> None:
            try:
                with self._cores.working():
                    result = waiting.pop()()
            except BaseException as error:
                future.set_exception(error)
            else:
                future.set_result(result)

        start_thread(run)
        return future
