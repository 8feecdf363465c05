"""Keeping a job's finished work in a folder, and finding them again."""

import errno
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Lock, Semaphore
from typing import BinaryIO, TypeVar

from catalancli.arithmetic.cores import start_thread
from catalancli.errors import CannotRunError, option
from catalancli.jobs.checkpoints import chunk_file
from catalancli.jobs.checkpoints.chunk_file import (
    DamagedError,
    Entry,
    NewerFormatError,
    fingerprint,
)
from catalancli.jobs.checkpoints.folder import Folder
from catalancli.jobs.checkpoints.recut import TermRange, recut
from catalancli.series.plan import Chunk
from catalancli.series.runner import Batch
from catalancli.series.splitting import Block
from catalancli.series.tasks import Task
from catalancli.spelling import spell_bytes

T = TypeVar("T")

# With this many batches unwritten, the work waits for the disk rather than fill the memory.
_BACKLOG = 3


class Checkpoint:
    """A `Store` that writes on a thread of its own."""

    def __init__(self, path: str, job: str, notify: Callable[[str], None]) -> None:
        self._job, self._notify = job, notify
        self._folder = Folder(path, job, notify)
        self._stored: dict[str, dict[TermRange, tuple[Path, Entry]]] = {}
        self._files: set[Path] = set()
        self._files_lock = Lock()
        self._oldest = chunk_file.VERSION
        try:
            self._read_folder()
        except BaseException:
            self.unlock()
            raise
        self._unwritten: SimpleQueue[Callable[[BinaryIO], None] | None] = SimpleQueue()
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
            self._files.add(path)
            self._oldest = min(self._oldest, version)
            for entry in entries:
                self._stored.setdefault(entry.name, {})[entry.start, entry.stop] = path, entry

        for job in sorted(other_jobs):
            self._notify(f"{folder.path} holds work of another job, which is left alone: {job}")
        if kept := [entry for spans in self._stored.values() for _, entry in spans.values()]:
            kinds = Counter("task" if entry.is_task else "chunk" for entry in kept)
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

    def recut(self, chunks: list[Chunk]) -> list[Chunk]:
        spans = self._spans(chunks[0])
        return recut(chunks, spans) if spans else chunks

    def _spans(self, chunk: Chunk) -> dict[TermRange, tuple[Path, Entry]]:
        return self._stored.get(fingerprint(chunk.series), {}) if self._stored else {}

    def load(self, chunk: Chunk) -> Block | None:
        return self._read(self._spans(chunk).get((chunk.start, chunk.stop)), chunk_file.read_block)

    def knows_only_chunks(self) -> bool:
        return self._oldest == 1

    def task_ranges(self, name: str) -> dict[int, int]:
        return dict(self._stored.get(name, {}).keys())

    def load_task(self, task: Task[T]) -> T | None:
        found = self._stored.get(task.name, {}).get((task.start, task.stop))
        return self._read(found, chunk_file.read_result)

    def _read(
        self, found: tuple[Path, Entry] | None, read: Callable[[BinaryIO, Entry], T]
    ) -> T | None:
        if not found or found[0] not in self._files:
            return None
        path, entry = found
        try:
            with path.open("rb") as file:
                return read(file, entry)
        except (DamagedError, OSError) as fault:
            with self._files_lock:
                if path in self._files:
                    self._files.remove(path)
                    self._give_up(path, fault)
            return None

    def save(self, batch: Batch, blocks: Sequence[Block]) -> None:
        self._enqueue(partial(chunk_file.write, self._job, batch, blocks))

    def save_task(self, task: Task[T], result: T) -> T:
        self._enqueue(partial(chunk_file.write_task, self._job, task, result))
        return result

    def _enqueue(self, write: Callable[[BinaryIO], None]) -> None:
        self._room.acquire()
        if self._finishing:
            self._room.release()
        else:
            self._unwritten.put(write)

    def _write_all(self, abort: Callable[[BaseException], None]) -> None:
        try:
            while write := self._unwritten.get():
                self._files.add(self._folder.add(write))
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
        self._folder.remove(self._files)

    def unlock(self) -> None:
        self._folder.unlock()
