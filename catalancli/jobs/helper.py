"""Another Python process that makes calls for this one.

The standard library's pools either fork, which is unsafe among threads, or run the caller's
main script again. A helper imports only this package, and ends when its input closes.
"""

import os
import pickle
import re
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from catalancli.errors import CannotRunError
from catalancli.scheduling.step import Outcome, outcome_of

Caller = Callable[[Callable[[], Any]], Any]

_SERVE = f"import sys; sys.path[:] = sys.argv[2:]; import {__name__}; {__name__}.serve()"
_GREETING = b"the answers of a helper follow\n"
_one_at_a_time = threading.RLock()


def can_start_helpers() -> bool:
    """Whether `sys.executable` is Python, and not a frozen or an embedding application."""
    name = os.path.basename(sys.executable or "")
    is_python = re.fullmatch(r"(?i)(?:platform-)?(?:python|pypy)[\d.]*[dtw]*(?:\.exe)?", name)
    return bool(is_python and sys.orig_argv and not getattr(sys, "frozen", False))


class Helper:
    """A Python process, which imports the module `preloaded` before it says that it is ready."""

    def __init__(self, preloaded: str = __name__) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _SERVE, preloaded, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.kill, self._has_greeted = self._process.kill, False

    def __enter__(self) -> "Helper":
        return self

    def __exit__(self, *error: object) -> None:
        self.kill()
        with suppress(OSError), self._process:
            pass

    def answer(self) -> Outcome:
        """The helper's next outcome. The first one says only that it is ready."""
        assert self._process.stdout
        if not self._has_greeted:  # Python's start may print, by a sitecustomize or a .pth file
            self._has_greeted = any(line.endswith(_GREETING) for line in self._process.stdout)
        return pickle.load(self._process.stdout)

    def outcome(self, call: Callable[[], Any]) -> Outcome:
        assert self._process.stdin
        pickle.dump(call, self._process.stdin)
        self._process.stdin.flush()
        return self.answer()

    def result(self, call: Callable[[], Any]) -> Any:
        try:
            outcome = self.outcome(call)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise CannotRunError("a helper process died; is memory short?") from error
        return outcome.result()


@contextmanager
def apart(*, only_among_threads: bool = False) -> Iterator[Caller]:
    """Makes calls in a helper. Where none can start, it makes them here, one thread at a time.

    That is for FLINT, which ignores Ctrl-C, and whose precision is global to a process.
    """
    with ExitStack() as stack:
        caller: Caller = _here
        if can_start_helpers() and not (only_among_threads and threading.active_count() == 1):
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                (helper := stack.enter_context(Helper())).answer()
                caller = helper.result
        yield caller


def _here(call: Callable[[], Any]) -> Any:
    with _one_at_a_time:
        return call()


def serve() -> None:
    """The life of a helper."""
    import gc
    import signal
    from importlib import import_module

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller decides what Ctrl-C means
    import_module(sys.argv[1])
    sys.stdout.flush()
    sys.stdout.buffer.write(_GREETING)
    gc.set_threshold(1_000_000)
    outcome = Outcome(None)
    while True:
        pickle.dump(outcome, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        outcome = outcome_of(pickle.load(sys.stdin.buffer))
        if outcome.error and not isinstance(outcome.error, Exception):
            raise outcome.error
