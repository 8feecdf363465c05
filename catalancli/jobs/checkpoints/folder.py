"""The files of one job in a checkpoint folder, which other jobs and strangers may share."""

import errno
import hashlib
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from catalancli.digits.output_file import free_bytes, make_entries_durable
from catalancli.errors import CannotRunError, InputError, option
from catalancli.jobs.checkpoints.lock import FolderLock
from catalancli.spelling import spell_bytes

_NAME = re.compile(r"catalan-[0-9a-f]{16}-[0-9a-f]{12}\.(chunks|part)")
_ANOTHER = f"choose another {option('checkpoint')}"


def _prefix(job: str) -> str:
    """A file's name tells whose it is even when nothing of its contents is left."""
    return f"catalan-{hashlib.sha256(job.encode()).hexdigest()[:16]}-"


def holds_work(path: str, job: str) -> bool:
    with suppress(OSError):
        return any(Path(path).glob(f"{_prefix(job)}*.chunks"))
    return False


def check_room(path: str, size: int, output: str | None, output_size: int) -> None:
    """Refuse now a disk that the checkpoint would fill, with any output that goes there too."""
    with suppress(OSError, ValueError):  # opening the folder names those
        folder, what = _nearest_existing(path), "the checkpoint needs"
        # What a run has saved already is among what it needs.
        size -= sum(file.stat().st_size for file in Path(path).glob("catalan-*.chunks"))
        if output and _nearest_existing(output).stat().st_dev == folder.stat().st_dev:
            size, what = max(0, size) + output_size, "the checkpoint and the output need"
        if size > (free := free_bytes(folder)):
            raise CannotRunError(
                f"{what} about {spell_bytes(size)}, and the disk of {path} has "
                f"{spell_bytes(free)} free; make room, or {_ANOTHER}"
            )


def _nearest_existing(path: str) -> Path:
    target = Path(os.path.realpath(path))
    return next(place for place in (target, *target.parents) if place.exists())


class Folder:
    """Locked from its opening until `unlock`, or until the process dies."""

    def __init__(self, path: str, job: str, notify: Callable[[str], None]) -> None:
        if not path or "\0" in path:
            raise InputError(f"{option('checkpoint')} takes the name of a folder, not {path!r}")
        self.path = Path(path)
        self._prefix = _prefix(job)
        self._lock = FolderLock(self.path)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._take_lock(notify)
            self.files = self._listed(".chunks")
            self.remove(filter(self.owns, self._listed(".part")))
            with self._draft() as draft:
                draft.touch(exist_ok=False)
        except OSError as error:
            self.unlock()
            reason = "it is not a folder" if error.errno == errno.EEXIST else error.strerror
            raise CannotRunError(
                f"cannot keep checkpoints in {path}: {reason}; {_ANOTHER}"
            ) from error

    def _take_lock(self, notify: Callable[[str], None]) -> None:
        try:
            self._lock.take()
        except BlockingIOError:
            raise CannotRunError(
                f"another run is using {self.path}; wait for it, or {_ANOTHER}"
            ) from None
        except OSError as error:
            notify(f"cannot lock {self.path} ({error.strerror}); start no other run in it")

    def unlock(self) -> None:
        self._lock.release()

    def _listed(self, suffix: str) -> list[Path]:
        named = (path for path in self.path.iterdir() if _NAME.fullmatch(path.name))
        return sorted(path for path in named if path.suffix == suffix and path.is_file())

    def owns(self, path: Path) -> bool:
        return path.name.startswith(self._prefix)

    def add(self, write: Callable[[BinaryIO], None], *, durable: bool) -> Path:
        """A new file, which appears whole or not at all.

        Unless it is `durable`, a power cut may tear it. It then fails its checksum, and costs
        only the work that it held.
        """
        with self._draft() as draft:
            with draft.open("xb") as file:
                write(file)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            path = draft.rename(draft.with_suffix(".chunks"))
        if durable:
            make_entries_durable(self.path)
        return path

    @contextmanager
    def _draft(self) -> Iterator[Path]:
        draft = self.path / f"{self._prefix}{os.urandom(6).hex()}.part"
        try:
            yield draft
        finally:
            self.remove([draft])

    @staticmethod
    def remove(paths: Iterable[Path]) -> None:
        for path in paths:
            with suppress(OSError):
                path.unlink()
