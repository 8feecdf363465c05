"""The executor for tasks on this machine, which other Python processes help with.

The standard library's pools either fork, which is unsafe among threads, or run the caller's
main script again. These helpers import only this package, and end when their input closes.
"""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any

from catalancli.arithmetic.backend import new_cores
from catalancli.scheduling.cores import Cancelled, start_thread
from catalancli.scheduling.step import Outcome, outcome_of

if TYPE_CHECKING:
    import subprocess

_Task = tuple[Callable[[], Any], Callable[[Outcome], None]]

_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__}; {__name__}.serve()"


class Interpreters:
    """This process works too, so a helper that is slow to start, or dies, costs nothing."""

    def __init__(self, count: int) -> None:
        self._count = count
        self.places = 2 * count  # one task waits for each process
        self._calls: SimpleQueue[_Task | None] = SimpleQueue()
        self._started = 0
        self._helpers: list[subprocess.Popen[bytes]] = []
        self._own_core = new_cores(1)

    def start(
        self,
        call: Callable[..., Any],
        inputs: Sequence[Any],
        rank: int,
        ended: Callable[[Outcome], None],
    ) -> None:
        if self._own_core.cancelled:
            raise Cancelled
        self._calls.put((partial(call, *inputs), ended))
        if self._started < self._count:
            start_thread(self._feed_a_helper if self._started else self._work_here)
            self._started += 1

    def shutdown(self) -> None:
        self._own_core.cancel()
        for helper in self._helpers:
            helper.kill()
        with suppress(Empty):
            while waiting := self._calls.get_nowait():
                waiting[1](Outcome(None, Cancelled()))
        for _ in range(self._count):
            self._calls.put(None)

    def _work_here(self) -> None:
        with self._own_core.working():
            while waiting := self._calls.get():
                call, ended = waiting
                ended(outcome_of(call))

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
                waiting[1](pickle.load(helper.stdout))
                waiting = None
        if waiting and self._own_core.cancelled:
            waiting[1](Outcome(None, Cancelled()))
        elif waiting:
            self._calls.put(waiting)


def serve() -> None:
    """The life of a helper. The end of its input ends it."""
    import gc
    import pickle

    import catalancli.values.dirichlet.l_value  # noqa: F401  (before it says that it is ready)

    gc.set_threshold(1_000_000)
    outcome = Outcome(None)
    while True:
        pickle.dump(outcome, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        outcome = outcome_of(pickle.load(sys.stdin.buffer))
        if outcome.error and not isinstance(outcome.error, Exception):
            raise outcome.error
