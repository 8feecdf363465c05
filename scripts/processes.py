"""A timed process that can be paused, and that never outlives its `with` block."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import NamedTuple, Self

from peers import Program

# A process may not confirm its stop at all: in vfork it waits for a child that has stopped too.
_MOST_SECONDS_TO_STOP = 0.1
_BYTES_A_UNIT_OF_RSS = 1 if sys.platform == "darwin" else 1024


class Run(NamedTuple):
    """The memory is the peak of the largest process, and at least that of the one that timed it."""

    seconds: float
    cpu_seconds: float
    memory: int


class Process:
    """It has a process group of its own, so that signals reach its children too."""

    def __init__(self, program: Program, output: Path | None = None) -> None:
        self.program, self._output = program, output or Path(os.devnull)
        self.seconds = 0.0
        self.result: Run | None = None
        self._child: subprocess.Popen[bytes] | None = None
        self._changes: SimpleQueue[tuple[float, int, float, int]] = SimpleQueue()
        self._watcher = Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._scratch = tempfile.TemporaryDirectory()
        # Not the terminal, where the progress bars of several programs would be mixed.
        self._errors = Path(self._scratch.name, "errors")
        return self

    def __exit__(self, *_: object) -> None:
        if not self.result:
            self._signal(signal.SIGKILL)
        if self._watcher.is_alive():
            self._watcher.join()
        self._scratch.cleanup()

    def start(self, prepare: Callable[[], None] | None = None) -> int:
        """Give its process id. `prepare` runs in the child, before the program."""
        command = [word.replace("{scratch}", self._scratch.name) for word in self.program.command]
        environment = {**os.environ, **dict(self.program.environment)}
        with self._output.open("wb") as output, self._errors.open("wb") as errors:
            self._resumed = time.perf_counter()
            # In our session, so if we are killed outright the kernel hangs up a stopped group.
            self._child = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                env=environment,
                process_group=0,
                preexec_fn=prepare,
            )
        self._watcher.start()
        return self._child.pid

    def run(self, seconds: float | None = None) -> None:
        """Start or continue it, and pause it after so long unless it has ended."""
        if self._child:
            self._resumed = time.perf_counter()
            self._signal(signal.SIGCONT)
        else:
            self.start()
        if self.wait(seconds):
            return
        self._signal(signal.SIGSTOP)
        # Its time runs until it has stopped, since a system call under way is still its work.
        if not self.wait(_MOST_SECONDS_TO_STOP, or_stop=True):
            self.seconds += time.perf_counter() - self._resumed

    def wait(self, seconds: float | None, or_stop: bool = False) -> Run | None:
        """Its result, if it ends within so long."""
        deadline = None if seconds is None else time.perf_counter() + seconds
        with suppress(Empty):
            while not self.result:
                left = None if deadline is None else max(0, deadline - time.perf_counter())
                moment, status, cpu_seconds, memory = self._changes.get(timeout=left)
                if not os.WIFSTOPPED(status):
                    self.seconds += max(0, moment - self._resumed)
                    self.result = Run(self.seconds, cpu_seconds, memory)
                    if code := os.waitstatus_to_exitcode(status):
                        self._fail(f"failed with exit code {code}")
                elif os.WSTOPSIG(status) in (signal.SIGTTIN, signal.SIGTTOU):
                    self._fail("needs the terminal")
                elif or_stop:
                    break
        return self.result

    def _watch(self) -> None:
        """A thread that does nothing but wait knows the moment of the exit."""
        assert self._child
        while self._child.returncode is None:
            _, status, usage = os.wait4(self._child.pid, os.WUNTRACED)
            moment = time.perf_counter()
            if not os.WIFSTOPPED(status):
                self._child.returncode = os.waitstatus_to_exitcode(status)
                self._signal(signal.SIGKILL)  # what it left running would disturb the others
            memory = usage.ru_maxrss * _BYTES_A_UNIT_OF_RSS
            self._changes.put((moment, status, usage.ru_utime + usage.ru_stime, memory))

    def _signal(self, number: int) -> None:
        if self._child:
            with suppress(ProcessLookupError, PermissionError):  # macOS refuses for zombies
                os.killpg(self._child.pid, number)

    def _fail(self, reason: str) -> None:
        sys.exit(f"{self._errors.read_text(errors='replace')}{self.program.name} {reason}")


def run_alone(program: Program, output: Path | None = None) -> Run:
    with Process(program, output) as process:
        process.run()
    assert process.result
    return process.result


def exit_on_signals() -> None:
    """Leave the `with` blocks on these signals, which do not reach the children's groups."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda received, _: sys.exit(128 + received))
