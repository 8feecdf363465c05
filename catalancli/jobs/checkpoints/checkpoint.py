"""Keeping a job's finished work in a folder, and finding it again."""

import errno
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Lock, Semaphore
from typing import Any, TypeVar

from catalancli.errors import CannotRunError, option
from catalancli.jobs.checkpoints import chunk_file
from catalancli.jobs.checkpoints.chunk_file import (
    DamagedError,
    Entry,
    NewerFormatError,
)
from catalancli.jobs.checkpoints.folder import Folder
from catalancli.scheduling.cores import start_thread
from catalancli.scheduling.step import Span, Step
from catalancli.spelling import spell_bytes

T = TypeVar("T")

# With this many results unwritten, the work waits for the disk rather than fill the memory.
_BACKLOG = 3


class Checkpoint:
    """A `Store` that writes on a thread of its own."""

    def __init__(self, path: str, job: str, notify: Callable[[str], None]) -> None:
        self._job, self._notify = job, notify
        self._folder = Folder(path, job, notify)
        # Only the work of earlier runs is loaded, so a verification never meets its first run's.
        self._stored: dict[str, dict[Span, tuple[Path, Entry]]] = {}
        self._written: dict[tuple[str, int, int], Path] = {}
        self._files: dict[Path, int] = {}  # how many results each holds that are still needed
        self._lock = Lock()
        self._oldest = chunk_file.VERSION
        try:
            self._read_folder()
        except BaseException:
            self.unlock()
            raise
        self._unwritten: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._room = Semaphore(_BACKLOG)
        self._finishing = False
        self._finished = Event()

    def start(self, abort: Callable[[BaseException], None]) -> None:
        """Begin to write what is saved. `abort` hears if that fails."""
        start_thread(partial(self._write_all, abort))

    def _read_folder(self) -> None:
        folder = self._folder
        damaged: dict[Path, Exception] = {}
        other_jobs = set()
        for path in folder.files:
            try:
                with path.open("rb") as file:
                    job, entries, version = chunk_file.read_index(file)
                    # The steps below a stored one are left out, so its damage must show now.
                    for entry in entries if job == self._job else ():
                        chunk_file.check(file, entry)
            except NewerFormatError as error:
                raise CannotRunError(
                    f"{path} has checkpoint format {error}, and this release reads up to "
                    f"{chunk_file.VERSION}; upgrade catalan, or choose another "
                    f"{option('checkpoint')}"
                ) from None
            except (DamagedError, OSError) as error:
                if folder.owns(path):
                    damaged[path] = error
                continue
            if job != self._job:
                other_jobs.add(job)
                continue
            self._files[path] = len(entries)
            self._oldest = min(self._oldest, version)
            for entry in entries:
                self._stored.setdefault(entry.name, {})[entry.start, entry.stop] = path, entry

        for job in sorted(other_jobs):
            self._notify(f"{folder.path} holds work of another job, which is left alone: {job}")
        if kept := [entry for spans in self._stored.values() for _, entry in spans.values()]:
            kinds = Counter("step" if entry.is_task else "chunk" for entry in kept)
            count = " and ".join(f"{n:,} {kind}{'s' * (n > 1)}" for kind, n in kinds.items())
            size = spell_bytes(sum(entry.length() for entry in kept))
            self._notify(f"resuming from {folder.path}: {count} saved ({size})")
        for path, fault in damaged.items():
            self._give_up(path, fault)

    def _give_up(self, path: Path, fault: Exception) -> None:
        if isinstance(fault, OSError):
            # It may be sound, and readable another time.
            self._notify(f"cannot read {path} ({fault.strerror}); computing its part again")
        else:
            self._notify(f"{path} is damaged ({fault}); computing its part again")
            self._folder.remove([path])

    def spans(self, name: str) -> set[Span]:
        with self._lock:
            return set(self._stored.get(name, ()))

    def knows_only_chunks(self) -> bool:
        return self._oldest == 1

    def load(self, step: Step[T]) -> T | None:
        with self._lock:
            found = self._stored.get(step.name, {}).get((step.start, step.stop))
        if not found:
            return None
        path, entry = found
        try:
            with path.open("rb") as file:
                return chunk_file.read(file, entry)
        except (DamagedError, OSError) as fault:
            if self._files.pop(path, None):
                self._give_up(path, fault)
            return None

    def save(self, step: Step[T], result: Callable[[], T], needless: Sequence[Step[Any]]) -> None:
        self._room.acquire()
        if self._finishing:
            self._room.release()
        else:
            self._unwritten.put(partial(self._write, step, result, needless))

    def _write(self, step: Step[T], result: Callable[[], T], needless: Sequence[Step[Any]]) -> None:
        write = partial(chunk_file.write, self._job, step, result())
        # A power cut must not tear the only file that is left.
        path = self._folder.add(write, durable=bool(needless))
        self._written[step.name, step.start, step.stop], self._files[path] = path, 1
        for other in needless:
            self._remove(other)

    def _remove(self, step: Step[Any]) -> None:
        with self._lock:
            earlier = self._stored.get(step.name, {}).pop((step.start, step.stop), None)
        for path in (
            self._written.pop((step.name, step.start, step.stop), None),
            earlier and earlier[0],
        ):
            if path and path in self._files:
                self._files[path] -= 1
                if not self._files[path]:
                    del self._files[path]
                    self._folder.remove([path])

    def _write_all(self, abort: Callable[[BaseException], None]) -> None:
        try:
            while write := self._unwritten.get():
                write()
                del write
                self._room.release()
        except OSError as error:
            abort(self._explained(error))
        except BaseException as error:
            abort(error)
        finally:
            self._finishing = True
            self._room.release()
            self._finished.set()

    def _explained(self, error: OSError) -> CannotRunError:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        return CannotRunError(
            f"cannot save a checkpoint in {self._folder.path}: {error.strerror}; what is saved "
            f"stays, so {'make room' if full else 'mend that'} and run the same job again"
        )

    def finish(self, seconds: float | None = None) -> None:
        """Accept no more work, and wait up to so long for the rest to be written."""
        self._finishing = True
        self._unwritten.put(None)
        self._finished.wait(seconds)

    def discard(self) -> None:
        """Remove this job's files, once its result is safe."""
        self._folder.remove(list(self._files))

    def unlock(self) -> None:
        self._folder.unlock()
