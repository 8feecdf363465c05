"""Helpers for tests that start, watch and kill real processes."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

from catalancli.arithmetic.backend import new_cores, variant
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.workload import Workload
from catalancli.series.plan import Chunk, plan

IS_WINDOWS = sys.platform == "win32"
OWN_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def needs_posix(what):
    return pytest.mark.skipif(IS_WINDOWS, reason=f"Windows has no {what}")


slow_without_the_kernel = pytest.mark.skipif(
    not variant(), reason="too slow for the suite without the kernel"
)

RUN_CATALAN = "from catalancli.__main__ import main; main()"

# The run sums its series and then hangs, so a kill is never too late on any machine.
NEVER_FINISH = """
import threading
from catalancli.series.folding import Fold
from catalancli.series.pi import CHUDNOVSKY
def total(self, whole, usual=Fold.total):
    return usual(self, whole) if self.series == CHUDNOVSKY.series else threading.Event().wait()
Fold.total = total
"""

# Many files and many steps from a small job, however the real plan is tuned.
MANY_CHUNKS = """
import processes, catalancli.series.summing
catalancli.series.summing.plan = processes.even_plan(24)
"""


def even_plan(pieces):
    def cut(series, precision, workers=0):
        stop = plan(series, precision)[0].stop
        step = stop // pieces + 1
        starts = reversed(range(series.start, stop, step))
        return [Chunk(series, start, min(start + step, stop)) for start in starts]

    return cut


@contextmanager
def on_cores(count):
    cores = new_cores(count)
    try:
        with cores.working():
            yield cores
    finally:
        cores.cancel()


@contextmanager
def result_at(workplace, work, identity=""):
    """What a function of the scheduler gives, while the workplace keeps its checkpoint."""
    with workplace.results_of(lambda at: [work(at)], Meter(), identity, Workload(1)) as results:
        (result,) = results
        yield result


@contextmanager
def python(code, *arguments, log=subprocess.PIPE, **environment):
    """A running interpreter, which is killed afterwards."""
    command = [sys.executable, "-c", code, *map(str, arguments)]
    with subprocess.Popen(
        command,
        creationflags=OWN_CONSOLE,
        stdout=log,
        stderr=log,
        encoding="utf-8",
        env=os.environ | environment,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def press_ctrl_c(process):
    """On Windows that is an event of the process's console, which only a guest there can raise."""
    if not IS_WINDOWS:
        process.send_signal(signal.SIGINT)
        return
    code = f"""if True:
        import ctypes
        system = ctypes.windll.kernel32
        system.FreeConsole()
        assert system.AttachConsole({process.pid}) and system.SetConsoleCtrlHandler(None, True)
        assert system.GenerateConsoleCtrlEvent(0, 0)
    """
    subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)


def program(line, *more, prelude="", **environment):
    """The program, after some code that sets the scene."""
    find_tests = f"import sys; sys.path.append({os.path.dirname(__file__)!r})"
    return python(f"{find_tests}\n{prelude}\n{RUN_CATALAN}", *line.split(), *more, **environment)


def wait_until(condition, *processes):
    """The condition's first true value, while the processes all live."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        for process in processes:
            assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.003)
    return value


def _command(line, *more):
    return [sys.executable, "-m", "catalancli", *line.split(), *map(str, more)]


def on_a_terminal(line, columns=80):
    """What the program shows on a terminal of that width, with any progress bar off."""
    pty, termios = map(pytest.importorskip, ("pty", "termios"))
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, columns))
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    command = _command(line)
    streams = {"stdout": terminal, "stderr": terminal}
    with subprocess.Popen(command, env=environment | {"TERM": "dumb"}, **streams):
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while block := os.read(screen, 1 << 16):
                shown += block
    os.close(screen)
    return shown.decode().replace("\r\n", "\n")


@contextmanager
def capped(seconds=60, more_bytes=2**31):
    """Turn a hang or a runaway allocation in this process into a failure."""

    if IS_WINDOWS:  # it has neither alarms nor such limits
        yield
        return
    import resource

    def expired(*_):
        raise AssertionError(f"still running after {seconds} s")

    limits, handler = resource.getrlimit(resource.RLIMIT_AS), signal.signal(signal.SIGALRM, expired)
    with suppress(OSError), open("/proc/self/statm") as sizes:
        used = int(sizes.read().split()[0]) * resource.getpagesize()
        if limits[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (used + more_bytes, limits[1]))
    signal.alarm(seconds)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, handler)
        resource.setrlimit(resource.RLIMIT_AS, limits)


def printed(script, *arguments):
    """The words that a script prints. It must succeed."""
    with python(script, *arguments) as run:
        out, err = run.communicate(timeout=100)
    assert run.returncode == 0, err
    return out.split()


def finished(line, *more, **options):
    """The program in a process of its own, run to its end."""
    command = _command(line, *more)
    options.setdefault("stdout", subprocess.PIPE)
    return subprocess.run(command, stderr=subprocess.PIPE, encoding="utf-8", timeout=100, **options)


def limited(kind, size):
    """A `preexec_fn` that sets a limit of `resource`."""
    import resource

    return lambda: resource.setrlimit(getattr(resource, kind), (size, size))
