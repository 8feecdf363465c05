"""What this process may use: memory and cores, under RAM, cgroups and ulimit.

Every run asks, so this does without `pathlib`, and where it can without `psutil`. They load slowly.
"""

import math
import os
import sys
from collections.abc import Iterator
from typing import NamedTuple

_PROC = "/proc"
_CGROUPS = "/sys/fs/cgroup"

# These take address space, though hardly any memory. Malloc does without an arena if it must.
_STACK_BYTES, _ARENA_BYTES = 5e6, 67e6
_STACKS_A_CORE = 6  # a thread that waits for another keeps its stack


class Limit(NamedTuple):
    size: float
    source: str


def available_memory(threads: int) -> Limit:
    """The tightest limit on the further memory that this process can take."""
    if sys.platform == "win32":
        return Limit(_free_on_windows(), "free RAM")
    return min([_ram(), *_cgroup_memory(), *_ulimits(threads)])


def usable_cores() -> int:
    """The number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_threads() -> int:
    """The cores that this process may run on, within its cgroup's quota."""
    counts = [usable_cores()]
    for folder in _cgroup_folders("cpu"):
        words = _read(f"{folder}/cpu.max").split() or [
            _read(f"{folder}/cpu.cfs_{name}_us") for name in ("quota", "period")
        ]
        if all(word.isdigit() for word in words):
            counts.append(math.ceil(int(words[0]) / int(words[1])))
    return min(counts)


def peak_memory() -> int:
    """The most bytes that this process has held so far."""
    if sys.platform == "win32":
        return _peak_on_windows()
    if peak := _field(f"{_PROC}/self/status", "VmHWM:"):
        return peak * 1024
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


if sys.platform == "win32":
    import ctypes
    import struct

    def _peak_on_windows() -> int:
        layout = struct.Struct("2I8N")  # PROCESS_MEMORY_COUNTERS
        facts, ourselves = ctypes.create_string_buffer(layout.size), ctypes.c_void_p(-1)
        ctypes.windll.kernel32.K32GetProcessMemoryInfo(ourselves, facts, layout.size)
        return layout.unpack(facts)[2]

    def _free_on_windows() -> int:
        layout = struct.Struct("2I7Q")  # MEMORYSTATUSEX, which begins with its own size
        facts = ctypes.create_string_buffer(struct.pack("I", layout.size), layout.size)
        ctypes.windll.kernel32.GlobalMemoryStatusEx(facts)
        return layout.unpack(facts)[3]


def _read(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return os.fsdecode(file.read()).strip()  # a name may be cut inside a character
    except OSError:
        return ""


def _field(path: str, name: str) -> int:
    rows = map(str.split, _read(path).split("\n"))
    return next((int(row[1]) for row in rows if row[:1] == [name]), 0)


def _ram() -> Limit:
    if free := _field(f"{_PROC}/meminfo", "MemAvailable:"):
        return Limit(free * 1024, "free RAM")
    try:
        import psutil

        return Limit(psutil.virtual_memory().available, "free RAM")
    except (ImportError, OSError):
        return Limit(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), "RAM")


def _cgroup_folders(controller: str) -> Iterator[str]:
    """The folders of this process's cgroup and of all above it, in version 1 or 2."""
    if sys.platform == "win32":  # a folder \proc there is not the system's
        return
    for line in filter(None, _read(f"{_PROC}/self/cgroup").split("\n")):
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            root = f"{_CGROUPS}/{controller}" if controllers else _CGROUPS
            steps = name.rstrip("/").split("/")
            yield from (root + "/".join(steps[: i + 1]) for i in range(len(steps)))


def _cgroup_memory() -> Iterator[Limit]:
    for folder in _cgroup_folders("memory"):
        # Past memory.high, the system slows a process to a crawl.
        limits = (_read(f"{folder}/memory.{name}") for name in ("max", "high", "limit_in_bytes"))
        for limit in filter(str.isdigit, limits):
            # The group's usage counts the file cache, which gives way; this does not.
            used = max(_field(f"{folder}/memory.stat", name) for name in ("anon", "total_rss"))
            yield Limit(max(0, int(limit) - used), "the cgroup's limit")


def _ulimits(threads: int) -> Iterator[Limit]:
    import resource

    for kind, flag, usage, arenas in (
        (resource.RLIMIT_AS, "-v", "VmSize:", threads + 2),
        (resource.RLIMIT_DATA, "-d", "VmData:", 0),
    ):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            stacks = (_STACKS_A_CORE * (threads - 1) + 5) * _STACK_BYTES
            used = 1024 * _field(f"{_PROC}/self/status", usage) + stacks
            room = max(0, limit - used)
            yield Limit(max(room / 2, room - arenas * _ARENA_BYTES), f"ulimit {flag}")
