"""The cores of one job on this machine, and the one queue of the work that waits for them.

A running thread holds a core, and lends it out while it waits. Cores that the queue leaves idle
go to the kernel's threads. Outside `Cores.working` everything runs on the calling thread.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from heapq import heappop, heappush
from itertools import count
from typing import Any, TypeVar

from catalancli.errors import CannotRunError, option
from catalancli.scheduling.step import Outcome, outcome_of

T = TypeVar("T")

_thread = threading.local()

# The kernel keeps up to 700 kB on the stack, more than some systems give a thread.
_STACK_BYTES = 4 << 20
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
    """Start a thread that never holds up an interrupted process."""
    thread = threading.Thread(target=run, daemon=True)
    with _starting:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            thread.start()
        except RuntimeError as error:
            raise CannotRunError(
                f"the system starts no further thread; use fewer {option('threads')}, "
                "or raise its limits"
            ) from error
        finally:
            threading.stack_size(usual)


class _Work:
    """A call, which whoever comes first takes out of `calls`."""

    def __init__(self, call: Callable[[], Any], ended: Callable[[Outcome], None] | None = None):
        self.calls, self.ended, self.rank = [call], ended, getattr(_thread, "rank", 0)
        self.outcome: Outcome | None = None
        self.waiters: list[_Sleeper] = []


class _Sleeper:
    """A thread without a core. Whoever wakes it takes one for it, and may bring it work."""

    def __init__(self) -> None:
        self.bell, self.work = threading.Semaphore(0), list[tuple[_Work, Callable[[], Any]]]()


class Cores:
    """An executor, whose threads last until `cancel`. `lend` hears how the idle cores change."""

    def __init__(self, places: int, team: Any, lend: Callable[[int], None]) -> None:
        self.places, self.team, self.cancelled = places, team, False
        self.under_way: dict[object, _Work] = {}
        self._lend, self._lent, self._idle = lend, 0, places
        self._lock, self._order = threading.RLock(), count()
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
        self.queue(work)

    def queue(self, entry: _Work | _Sleeper) -> None:
        """Threads that would go on come first, then the lowest rank, then the oldest work."""
        with self._lock:
            rank = entry.rank if isinstance(entry, _Work) else -1
            heappush(self._queue, (rank, next(self._order), entry))
            self._give(0)

    def _give(self, cores: int) -> None:
        with self._lock:
            self._idle += cores
            while self._queue and self._idle > 0:
                entry = heappop(self._queue)[2]
                if isinstance(entry, _Sleeper):
                    self._idle -= 1
                    entry.bell.release()
                elif entry.calls:
                    self._employ(entry, entry.calls.pop())
            if change := self._idle - self._lent:
                self._lent = self._idle
                self._lend(change)

    def _employ(self, work: _Work, call: Callable[[], Any]) -> None:
        try:
            if not self._unemployed:
                start_thread(partial(self._serve, new := _Sleeper()))
                self._unemployed.append(new)
        except CannotRunError as error:
            self._end(work, Outcome(None, error))
            return
        self._idle -= 1
        (sleeper := self._unemployed.pop()).work.append((work, call))
        sleeper.bell.release()

    def _serve(self, me: _Sleeper) -> None:
        _thread.cores = self
        while me.bell.acquire() and me.work:
            work, call = me.work.pop()
            _thread.rank = work.rank
            outcome = Outcome(None, Cancelled()) if self.cancelled else outcome_of(call)
            del call  # its arguments are freed before the next step starts
            with self._lock:
                self._end(work, outcome)
                del work, outcome
                self._unemployed.append(me)
                self._give(1)
                if self.cancelled:
                    self.cancel()

    def _end(self, work: _Work, outcome: Outcome) -> None:
        with self._lock:
            work.outcome = outcome
            for waiter in work.waiters:
                self.queue(waiter)
        if work.ended:
            work.ended(outcome)

    def finish(self, work: _Work) -> Outcome:
        """Do the work, or wait for the thread that has taken it."""
        with self._lock:
            call, me = work.calls.pop() if work.calls else None, None
            if not (call or work.outcome):
                work.waiters.append(me := _Sleeper())
                self._give(1)
        if call:
            self._end(work, outcome_of(call))
        elif me:
            me.bell.acquire()
        assert work.outcome
        return work.outcome

    def cancel(self) -> None:
        with self._lock:
            self.cancelled = True
            while self._unemployed:
                self._unemployed.pop().bell.release()

    def _take(self) -> None:
        self.queue(me := _Sleeper())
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
            self._give(1)

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Lend this thread's core out while it blocks."""
        self._give(1)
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
    if not (cores := current()) or cores.places == 1:
        return [call() for call in calls]
    works = list(map(_Work, calls))
    for work in works[1:]:
        cores.queue(work)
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
