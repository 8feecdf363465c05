"""Fork and join on a fixed budget of cores.

A running thread holds one core and lends it out while it waits. Work is forked only
onto a core that is idle at that moment, so recursive algorithms fill the machine
without a schedule. Outside `Cores.working` everything runs on the calling thread.
"""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from catalancli.errors import CannotRunError, option

A = TypeVar("A")
B = TypeVar("B")

_thread = threading.local()

# The kernel keeps up to 500 kB on the stack, more than some systems give a thread.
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


def usable_cores() -> int:
    """The number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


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


class Cores:
    """The cores of one job."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.cancelled = False
        self._idle = count
        self._waiting = 0
        self._changed = threading.Condition()

    def take(self) -> None:
        with self._changed:
            self._waiting += 1
            try:
                self._changed.wait_for(lambda: self._idle > 0 or self.cancelled)
            finally:
                self._waiting -= 1
            self._idle -= 1

    def take_idle(self, most: int) -> int:
        """Take up to `most` cores that nobody waits for, and say how many."""
        with self._changed:
            taken = max(0, min(most, self._idle - self._waiting))
            self._idle -= taken
            return taken

    def give(self, count: int = 1) -> None:
        with self._changed:
            self._idle += count
            self._changed.notify_all()

    def cancel(self) -> None:
        self.cancelled = True
        self.give(0)

    @contextmanager
    def working(self, *, taken: bool = False) -> Iterator[None]:
        """Hold a core, and let this thread fork onto the others."""
        if not taken:
            self.take()
        outer, _thread.cores = current(), self
        try:
            yield
        finally:
            _thread.cores = outer
            self.give()


def current() -> Cores | None:
    return getattr(_thread, "cores", None)


def is_cancelled() -> bool:
    cores = current()
    return cores is not None and cores.cancelled


def stop_if_cancelled() -> None:
    if is_cancelled():
        raise Cancelled


@contextmanager
def waiting() -> Iterator[None]:
    """Lend this thread's core out while it blocks."""
    cores = current()
    if cores:
        cores.give()
    try:
        yield
    finally:
        if cores:
            cores.take()


@contextmanager
def borrowed(most: int) -> Iterator[int]:
    """Borrow up to `most` idle cores for threads that the kernel starts."""
    cores = current()
    taken = cores.take_idle(most) if cores and most > 0 else 0
    try:
        yield taken
    finally:
        if cores and taken:
            cores.give(taken)


class Fork(Generic[A]):
    """A call on a thread of its own, on a core that is already taken for it."""

    _value: A

    def __init__(self, call: Callable[[], A], cores: Cores) -> None:
        self._error: BaseException | None = None
        # Several threads may wait for it, which `Thread.join` does not allow safely.
        self._ended = threading.Event()
        start_thread(lambda: self._run(call, cores))

    def _run(self, call: Callable[[], A], cores: Cores) -> None:
        with cores.working(taken=True):
            try:
                self._value = call()
            except BaseException as error:
                self._error = error
        self._ended.set()

    def join(self) -> None:
        if not self._ended.is_set():
            with waiting():
                self._ended.wait()

    def result(self) -> A:
        self.join()
        if self._error:
            raise self._error
        return self._value


def ahead(call: Callable[[], A]) -> Callable[[], A]:
    """Start the call on an idle core, or else make it now. The function gives its result."""
    cores = current()
    if cores and cores.take_idle(1):
        return Fork(call, cores).result
    value = call()
    return lambda: value


def both(first: Callable[[], A], second: Callable[[], B], *, fork: bool = True) -> tuple[A, B]:
    """Both results, computed side by side if `fork` is set and a core is idle."""
    stop_if_cancelled()
    cores = current()
    if not (fork and cores and cores.take_idle(1)):
        return first(), second()
    other = Fork(second, cores)
    try:
        return first(), other.result()
    except ArithmeticError:
        other.join()  # the job will try again, and needs that core and its memory
        raise
