"""The executor for tasks on this machine, which other Python processes help with."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any

from catalancli.arithmetic.backend import new_cores
from catalancli.scheduling.cores import Cancelled, start_thread
from catalancli.scheduling.step import Outcome, outcome_of

if TYPE_CHECKING:
    from catalancli.jobs.helper import Helper

_Task = tuple[Callable[[], Any], Callable[[Outcome], None]]


class Interpreters:
    """Runs tasks here and in helpers, so one that is slow to start, or dies, costs nothing."""

    def __init__(self, count: int) -> None:
        self._count = count
        self.places = 2 * count  # one task waits for each process
        self._calls: SimpleQueue[_Task | None] = SimpleQueue()
        self._started = 0
        self._helpers: list[Helper] = []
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
        from catalancli.jobs.helper import Helper, can_start_helpers

        if not can_start_helpers():
            return
        waiting = None
        # Whatever goes wrong with a helper, this process does its work.
        with suppress(Exception), Helper("catalancli.values.dirichlet.l_value") as helper:
            self._helpers.append(helper)
            helper.answer()
            while not self._own_core.cancelled and (waiting := self._calls.get()):
                waiting[1](helper.outcome(waiting[0]))
                waiting = None
        if waiting and self._own_core.cancelled:
            waiting[1](Outcome(None, Cancelled()))
        elif waiting:
            self._calls.put(waiting)
