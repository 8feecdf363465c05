"""The executor that runs chunks on this machine."""

from collections.abc import Callable
from concurrent.futures import Executor, Future, wait
from typing import ParamSpec, TypeVar

from catalancli.arithmetic.cores import Cores, start_thread

P = ParamSpec("P")
T = TypeVar("T")


def interruptible_result(future: Future[T], meanwhile: Callable[[], None] = lambda: None) -> T:
    """Wait in short steps: a signal that another thread receives does not wake this one."""
    while not wait([future], timeout=0.1).done:
        meanwhile()
    return future.result()


class CoreExecutor(Executor):
    """Runs each call as soon as one of the job's cores is free, and lets it fork.

    Unlike a ThreadPoolExecutor's, its threads never hold up an interrupted process.
    """

    def __init__(self, cores: Cores) -> None:
        self._cores = cores

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()

        def run() -> None:
            with self._cores.working():
                try:
                    future.set_result(fn(*args, **kwargs))
                except BaseException as error:
                    future.set_exception(error)

        start_thread(run)
        return future


def followed_by(future: Future[T], step: Callable[[T], T]) -> Future[T]:
    """The future of `step(result)`, which runs on the thread that finishes `future`."""
    following: Future[T] = Future()

    def follow(done: Future[T]) -> None:
        try:
            following.set_result(step(done.result()))
        except BaseException as error:
            following.set_exception(error)

    future.add_done_callback(follow)
    return following
