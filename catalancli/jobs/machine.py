"""What this process may use: memory and cores, under RAM, cgroups and ulimit."""

import math
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

_PROC = Path("/proc")
_CGROUPS = Path("/sys/fs/cgroup")

# These take address space, though hardly any memory. Malloc does without an arena if it must.
_STACK_BYTES, _ARENA_BYTES = 5e6, 67e6
_STACKS_A_CORE = 6  # a thread that waits for another keeps its stack


class Limit(NamedTuple):
    size: float
    source: str


def available_memory(threads: int) -> Limit:
    """The tightest limit on the further memory that this process can take."""
    return min([*_ram(), *_cgroup_memory(), *_ulimits(threads)], default=Limit(math.inf, "RAM"))


def usable_cores() -> int:
    """The number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_threads() -> int:
    """The cores that this process may run on, within its cgroup's quota."""
    counts = [usable_cores()]
    for folder in _cgroup_folders("cpu"):
        words = _read(folder / "cpu.max").split() or [
            _read(folder / f"cpu.cfs_{name}_us") for name in ("quota", "period")
        ]
        if all(word.isdigit() for word in words):
            counts.append(math.ceil(int(words[0]) / int(words[1])))
    return min(counts)


def peak_memory() -> int | None:
    """The most bytes that this process has held so far, where the system tells."""
    if peak := _field(_PROC / "self/status", "VmHWM:"):
        return peak * 1024
    try:
        import resource
    except ImportError:
        return _by_psutil(lambda psutil: psutil.Process().memory_info().peak_wset)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def _read(path: Path) -> str:
    if sys.platform == "win32" and not path.drive:  # a folder \proc there is not the system's
        return ""
    try:
        return os.fsdecode(path.read_bytes()).strip()  # a name may be cut inside a character
    except OSError:
        return ""


def _field(path: Path, name: str) -> int:
    rows = map(str.split, _read(path).split("\n"))
    return next((int(row[1]) for row in rows if row[:1] == [name]), 0)


def _by_psutil(ask: Callable[[Any], int]) -> int | None:
    """A figure from psutil, for systems without /proc. Its import is too slow for the others."""
    try:
        import psutil

        return ask(psutil)
    except (ImportError, OSError, AttributeError):
        return None


def _ram() -> Iterator[Limit]:
    free: int | None
    if free := _field(_PROC / "meminfo", "MemAvailable:"):
        yield Limit(free * 1024, "free RAM")
    elif free := _by_psutil(lambda psutil: psutil.virtual_memory().available):
        yield Limit(free, "free RAM")
    elif hasattr(os, "sysconf"):
        yield Limit(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), "RAM")


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup and of all above it, in version 1 or 2."""
    for line in filter(None, _read(_PROC / "self/cgroup").split("\n")):
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(name.lstrip("/"))
            root = _CGROUPS / controller if controllers else _CGROUPS
            yield from (root / part for part in (group, *group.parents))


def _cgroup_memory() -> Iterator[Limit]:
    for folder in _cgroup_folders("memory"):
        # Past memory.high, the system slows a process to a crawl.
        limits = (_read(folder / f"memory.{name}") for name in ("max", "high", "limit_in_bytes"))
        for limit in filter(str.isdigit, limits):
            # The group's usage counts the file cache, which gives way; this does not.
            used = max(_field(folder / "memory.stat", name) for name in ("anon", "total_rss"))
            yield Limit(max(0, int(limit) - used), "the cgroup's limit")


def _ulimits(threads: int) -> Iterator[Limit]:
    try:
        import resource
    except ImportError:
        return
    for kind, flag, usage, arenas in (
        (resource.RLIMIT_AS, "-v", "VmSize:", threads + 2),
        (resource.RLIMIT_DATA, "-d", "VmData:", 0),
    ):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            stacks = (_STACKS_A_CORE * (threads - 1) + 5) * _STACK_BYTES
            used = 1024 * _field(_PROC / "self/status", usage) + stacks
            room = max(0, limit - used)
            yield Limit(max(room / 2, room - arenas * _ARENA_BYTES), f"ulimit {flag}")
