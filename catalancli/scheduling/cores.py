"""The cores of one job on this machine, and the one queue of the work that waits for them.

A running thread holds a core, and lends it out while it waits. Cores that the queue leaves idle
go to the kernel's threads. Outside `Cores.working` everything runs on the calling thread.
"""

import os
import threading
from _thread import start_new_thread
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from heapq import heappop, heappush
from itertools import count
from queue import SimpleQueue
from typing import Any, TypeVar

from catalancli.errors import CannotRunError, option
from catalancli.scheduling.step import Outcome, outcome_of

T = TypeVar("T")

_thread = threading.local()

# The kernel keeps up to 700 kB on the stack, more than some systems and programs give a thread.
_STACK_BYTES, _LEAST_STACK_BYTES = 4 << 20, 3 << 19
_starting = threading.Lock()


def _after_a_fork() -> None:
    """The child has no other thread, so it is part of no job."""
    _thread.cores = None
    _starting.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_after_a_fork
    )


class Cancelled(BaseException):
    """Unwinds the threads of a job that nobody waits for any more."""


def start_thread(run: Callable[[], None]) -> None:
    """Start a thread that never holds up an interrupted process. A `Thread` would wait for it."""
    with _starting:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            start_new_thread(run, ())
        except RuntimeError as error:
            raise CannotRunError(
                f"the system starts no further thread; use fewer {option('threads')}, "
                "or raise its limits"
            ) from error
        finally:
            threading.stack_size(usual)


def with_an_ample_stack(
    function: Callable[..., T], stack_bytes: Callable[[], int]
) -> Callable[..., T]:
    """The function, which moves to a thread of ours when the caller's has too little stack."""

    def call(*arguments: object) -> T:
        if stack_bytes() >= _LEAST_STACK_BYTES:
            return function(*arguments)
        ended: SimpleQueue[Outcome] = SimpleQueue()
        start_thread(lambda: ended.put(outcome_of(function, *arguments)))
        return ended.get().result()

    return call


class _Work:
    """A call, which whoever comes first takes."""

    def __init__(self, call: Callable[[], Any], ended: Callable[[Outcome], None] | None = None):
        self._calls, self.ended, self.rank = [call], ended, getattr(_thread, "rank", 0)
        self.outcome: Outcome | None = None
        self.waiters: list[_Sleeper] = []

    def take(self) -> Callable[[], Any] | None:
        try:
            return self._calls.pop()
        except IndexError:
            return None


class _Sleeper:
    """A thread without a core. Whoever wakes it takes one for it, and may bring it work."""

    rank = -1  # it goes before any new work

    def __init__(self) -> None:
        self.bell, self.work = threading.Lock(), list[tuple[_Work, Callable[[], Any]]]()
        self.bell.acquire()


class Cores:
    """An executor, whose threads last until `cancel`. `lend` hears how the idle cores change."""

    def __init__(self, threads: int, team: Any, lend: Callable[[int], None]) -> None:
        self.threads, self.team, self.cancelled = threads, team, False
        # With steps in the queue, a thread that ends one goes on without a sleep.
        self.places = threads + 2 + threads // 8
        self.under_way: dict[object, _Work] = {}
        self._lend, self._lent, self._idle = lend, 0, threads
        self._news: deque[tuple[int, _Work | _Sleeper | None, Callable[[], None] | None]] = deque()
        self._lock, self._order = threading.Lock(), count()
        self._queue: list[tuple[int, int, _Work | _Sleeper]] = []
        self._unemployed: list[_Sleeper] = []

    def start(
        self,
        call: Callable[..., Any],
        inputs: Sequence[Any],
        rank: int,
        ended: Callable[[Outcome], None],
    ) -> None:
        work = _Work(partial(call, *inputs), ended)
        work.rank = rank
        self.report(queued=work)

    def report(
        self,
        freed: int = 0,
        queued: _Work | _Sleeper | None = None,
        change: Callable[[], None] | None = None,
    ) -> None:
        """The thread that has the lock acts on this. Waiting for it would idle a core."""
        self._news.append((freed, queued, change))
        while self._news and self._lock.acquire(blocking=False):
            try:
                while self._news:
                    freed, queued, change = self._news.popleft()
                    self._idle += freed
                    if queued:
                        heappush(self._queue, (queued.rank, next(self._order), queued))
                    if change:
                        change()
                self._fill_idle_cores()
            finally:
                self._lock.release()

    def _fill_idle_cores(self) -> None:
        while self._queue and self._idle:
            entry = heappop(self._queue)[2]
            if isinstance(entry, _Sleeper):
                self._idle -= 1
                entry.bell.release()
            elif call := entry.take():
                self._employ(entry, call)
        while self.cancelled and self._unemployed:
            self._unemployed.pop().bell.release()
        if change := self._idle - self._lent:
            self._lent = self._idle
            self._lend(change)

    def _employ(self, work: _Work, call: Callable[[], Any]) -> None:
        sleeper = self._unemployed.pop() if self._unemployed else None
        try:
            if not sleeper:
                start_thread(partial(self._serve, sleeper := _Sleeper()))
        except CannotRunError as error:
            self._end(work, Outcome(None, error))
            return
        self._idle -= 1
        sleeper.work.append((work, call))
        sleeper.bell.release()

    def _serve(self, me: _Sleeper) -> None:
        _thread.cores = self
        while me.bell.acquire() and me.work:
            work, call = me.work.pop()
            _thread.rank = work.rank
            outcome = Outcome(None, Cancelled()) if self.cancelled else outcome_of(call)
            del call  # its arguments are freed before the next step starts
            self._end(work, outcome)
            del work, outcome
            self.report(1, change=partial(self._unemployed.append, me))

    def _end(self, work: _Work, outcome: Outcome) -> None:
        work.outcome = outcome
        if work.ended:
            work.ended(outcome)
        if work.waiters:
            self.report(change=partial(self._release_waiters, work))

    def _release_waiters(self, work: _Work) -> None:
        while work.outcome and work.waiters:
            self.report(queued=work.waiters.pop())

    def finish(self, work: _Work) -> Outcome:
        """Do the work, or wait for the thread that has taken it."""
        if call := work.take():
            self._end(work, outcome_of(call))
        elif not work.outcome:
            work.waiters.append(me := _Sleeper())
            self.report(1, change=partial(self._release_waiters, work))
            me.bell.acquire()
        assert work.outcome
        return work.outcome

    def cancel(self) -> None:
        self.cancelled = True
        self.report()

    def _take(self) -> None:
        self.report(queued=(me := _Sleeper()))
        me.bell.acquire()

    @contextmanager
    def working(self) -> Iterator[None]:
        """Hold a core, and let this thread share its work with the others."""
        self._take()
        outer, _thread.cores = current(), self
        try:
            yield
        finally:
            _thread.cores = outer
            self.report(1)

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Lend this thread's core out while it blocks."""
        self.report(1)
        try:
            yield
        finally:
            self._take()


def current() -> Cores | None:
    return getattr(_thread, "cores", None)


def stop_if_cancelled() -> None:
    if (cores := current()) and cores.cancelled:
        raise Cancelled


def independently(*calls: Callable[[], T]) -> list[T]:
    """The results of calls that need nothing of each other."""
    stop_if_cancelled()
    if not (cores := current()) or cores.threads == 1:
        return [call() for call in calls]
    works = list(map(_Work, calls))
    for work in works[1:]:
        cores.report(queued=work)
    # After an error the job may try again, and then needs all cores and their memory.
    outcomes = list(map(cores.finish, works))
    for work in works:
        work.outcome = None  # the queue may still hold the work
    return [outcome.result() for outcome in outcomes]


def once(cached: Callable[..., T], *arguments: object) -> T:
    """Call a function that has a cache. While it is being filled, other threads wait for it."""
    if not (cores := current()):
        return cached(*arguments)
    key = cached, arguments
    outcome = cores.finish(cores.under_way.setdefault(key, _Work(partial(cached, *arguments))))
    cores.under_way.pop(key, None)
    return outcome.result()
