"""Estimate how many cores a command would keep busy, on a Linux machine that has only two.

    parallelism.py 16 catalan compute 1e7 --threads 16

The command runs on one core, where its threads take turns in short slices. From the other core
this samples how many of them are ready to run. CPU time that is spent while r are ready would
pass min(r, cores) times as fast on the larger machine.

A program that is perfectly parallel reads 15.7 of 16 with tasks of 25 ms, 14 with 5 ms, and 10.5
with 1 ms. Memory bandwidth is ignored, and a thread that spins counts as busy, so compare the CPU
time with that of one thread too. The command's child processes count as well, but for those that
end within a few milliseconds.
"""

import argparse
import ctypes
import os
import platform
import struct
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from peers import Program
from processes import Process, exit_on_signals

_SCHED_SETATTR = {"x86_64": 314, "aarch64": 274}
_SLICE_NANOSECONDS = 100_000
_SECONDS_BETWEEN_SAMPLES = 0.002
_TIMELINE_COLUMNS = 25


class Estimate(NamedTuple):
    """For each moment, its CPU seconds and its seconds on the larger machine."""

    moments: list[tuple[float, float]]
    memory: int

    @property
    def cpu_seconds(self) -> float:
        return sum(spent for spent, _ in self.moments)

    @property
    def seconds(self) -> float:
        return sum(passed for _, passed in self.moments)

    @property
    def busy_cores(self) -> float:
        return self.cpu_seconds / self.seconds

    def timeline(self) -> list[int]:
        columns, work, elapsed = [], 0.0, 0.0
        width = self.seconds / _TIMELINE_COLUMNS
        for spent, passed in self.moments:
            work, elapsed = work + spent, elapsed + passed
            if elapsed >= width:
                columns.append(round(work / elapsed))
                work = elapsed = 0.0
        return columns


class _Family:
    """A process and its descendants. Any of them may end between two looks at /proc."""

    def __init__(self, root: int) -> None:
        self._root = root
        self._cpu_seconds = {root: 0.0}
        self._listed: set[int] = set()

    def update(self) -> None:
        listed = {int(name) for name in os.listdir("/proc") if name.isdigit()}
        for pid in sorted(listed - self._listed):
            if fields := _status(f"/proc/{pid}/stat"):
                parent, group = int(fields[1]), int(fields[2])
                if parent in self._cpu_seconds or group == self._root:
                    self._cpu_seconds.setdefault(pid, 0.0)
        self._cpu_seconds = {pid: cpu for pid, cpu in self._cpu_seconds.items() if pid in listed}
        self._listed = listed

    def ready_threads(self) -> int:
        count = 0
        for pid in self._cpu_seconds:
            with suppress(OSError):
                for task in os.listdir(f"/proc/{pid}/task"):
                    count += _status(f"/proc/{pid}/task/{task}/stat")[:1] == [b"R"]
        return count

    def new_cpu_seconds(self) -> float:
        """Since the last call."""
        spent = 0.0
        for pid, before in self._cpu_seconds.items():
            with suppress(OSError):
                now = time.clock_gettime(~pid << 3 | 2)  # as clock_getcpuclockid names it
                spent += max(0, now - before)
                self._cpu_seconds[pid] = now
        return spent


def _status(path: str) -> list[bytes]:
    """The state, the parent, the group and the rest, or nothing if it has just ended."""
    try:
        return Path(path).read_bytes().rpartition(b") ")[2].split(maxsplit=3)
    except OSError:
        return []


def _share_one_core(core: int) -> None:
    os.sched_setaffinity(0, {core})
    attributes = struct.pack("IIQiIQQQ", 48, 0, 0, 0, 0, _SLICE_NANOSECONDS, 0, 0)
    ctypes.CDLL(None).syscall(_SCHED_SETATTR[platform.machine()], 0, attributes, 0)


def obstacle() -> str | None:
    """Why there can be no estimate on this machine."""
    if sys.platform != "linux" or platform.machine() not in _SCHED_SETATTR:
        return "the estimate needs Linux on x86-64 or ARM64"
    if len(os.sched_getaffinity(0)) < 2:
        return "the estimate needs two cores"
    return None


def estimate(program: Program, cores: int) -> Estimate:
    allowed = os.sched_getaffinity(0)
    theirs, ours, *_ = sorted(allowed)
    moments = []
    try:
        with Process(program) as process:
            family = _Family(process.start(lambda: _share_one_core(theirs)))
            os.sched_setaffinity(0, {ours})
            while not process.result:
                family.update()
                busy = min(max(1, family.ready_threads()), cores)
                if spent := family.new_cpu_seconds():
                    moments.append((spent, spent / busy))
                process.wait(_SECONDS_BETWEEN_SAMPLES)
    finally:
        os.sched_setaffinity(0, allowed)
    run = process.result
    # A command may end before the first sample.
    return Estimate(moments or [(max(run.cpu_seconds, 1e-6),) * 2], run.memory)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cores", type=int, help="of the larger machine")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    if options.cores < 1 or not options.command:
        parser.error("give a positive number of cores, and a command")
    if reason := obstacle():
        sys.exit(reason)
    exit_on_signals()
    found = estimate(Program("the command", tuple(options.command)), options.cores)
    print("busy cores from start to end:", *found.timeline())
    print(
        f"{found.busy_cores:.1f} of {options.cores} cores busy;"
        f" {found.cpu_seconds:.2f} s of CPU time in about {found.seconds:.2f} s"
    )


if __name__ == "__main__":
    main()
