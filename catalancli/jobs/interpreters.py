"""The executor for tasks on this machine, which other Python processes help with.

The standard library's pools either fork, which is unsafe among threads, or run the caller's
main script again. These helpers import only this package, and end when their input closes.
"""

import sys
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from catalancli.arithmetic.cores import Cancelled, Cores, start_thread

if TYPE_CHECKING:
    import subprocess

P = ParamSpec("P")
T = TypeVar("T")

_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__}; {__name__}.serve()"


class Interpreters(Executor):
    """This process works too, so a helper that is slow to start, or dies, costs nothing."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._calls: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._started = 0
        self._helpers: list[subprocess.Popen[bytes]] = []
        self._own_core = Cores(1)

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        if self._own_core.cancelled:
            raise Cancelled
        future: Future[T] = Future()
        self._calls.put((partial(fn, *args, **kwargs), future))
        if self._started < self._count:
            start_thread(self._feed_a_helper if self._started else self._work_here)
            self._started += 1
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        self._own_core.cancel()
        for helper in self._helpers:
            helper.kill()
        for _ in range(self._count):
            self._calls.put(None)

    def _work_here(self) -> None:
        with self._own_core.working():
            while waiting := self._calls.get():
                call, future = waiting
                _settle(future, _outcome(call))

    def _feed_a_helper(self) -> None:
        import pickle
        import subprocess

        waiting = None
        with (
            suppress(Exception),  # whatever goes wrong with a helper, this process does its work
            subprocess.Popen(
                [sys.executable, "-c", _SERVE, *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            ) as helper,
        ):
            assert helper.stdin and helper.stdout
            self._helpers.append(helper)
            pickle.load(helper.stdout)  # it is ready
            while not self._own_core.cancelled and (waiting := self._calls.get()):
                pickle.dump(waiting[0], helper.stdin)
                helper.stdin.flush()
                _settle(waiting[1], pickle.load(helper.stdout))
                waiting = None
        if waiting and self._own_core.cancelled:
            waiting[1].set_exception(Cancelled())
        elif waiting:
            self._calls.put(waiting)


def _outcome(call: Callable[[], object]) -> tuple[object, BaseException | None]:
    try:
        return call(), None
    except (Exception, Cancelled) as error:
        return None, error


def _settle(future: Future[Any], outcome: tuple[object, BaseException | None]) -> None:
    result, error = outcome
    if error:
        future.set_exception(error)
    else:
        future.set_result(result)


def serve() -> None:
    """The life of a helper. The end of its input ends it."""
    import gc
    import pickle

    import catalancli.values.dirichlet.l_value  # noqa: F401  (before it says that it is ready)

    gc.set_threshold(1_000_000)
    outcome: object = None
    while True:
        pickle.dump(outcome, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        outcome = _outcome(pickle.load(sys.stdin.buffer))
