"""The files of one job in a checkpoint folder, which other jobs and strangers may share."""

import errno
import hashlib
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from catalancli.errors import CannotRunError, InputError, option

_NAME = re.compile(r"catalan-[0-9a-f]{16}-[0-9a-f]{12}\.(chunks|part)")
_ANOTHER = f"choose another {option('checkpoint')}"


def _prefix(job: str) -> str:
    """A file's name tells whose it is even when nothing of its contents is left."""
    return f"catalan-{hashlib.sha256(job.encode()).hexdigest()[:16]}-"


def holds_work(path: str, job: str) -> bool:
    with suppress(OSError):
        return any(Path(path).glob(f"{_prefix(job)}*.chunks"))
    return False


class Folder:
    """Locked from its opening until `unlock`, or until the process dies."""

    def __init__(self, path: str, job: str, notify: Callable[[str], None]) -> None:
        if not path or "\0" in path:
            raise InputError(f"{option('checkpoint')} takes the name of a folder, not {path!r}")
        self.path = Path(path)
        self._prefix = _prefix(job)
        self._lock: int | None = None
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
        busy = CannotRunError(f"another run is using {self.path}; wait for it, or {_ANOTHER}")
        if sys.platform == "win32":
            try:
                flags = os.O_CREAT | os.O_EXCL | os.O_TEMPORARY
                self._lock = os.open(self.path / "catalan.lock", flags)
            except FileExistsError:
                raise busy from None
            return
        import fcntl

        # A lock on the folder itself leaves nothing behind.
        self._lock = os.open(self.path, os.O_RDONLY)
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.unlock()
            raise busy from None
        except OSError as error:
            notify(f"cannot lock {self.path} ({error.strerror}); start no other run in it")

    def unlock(self) -> None:
        lock, self._lock = self._lock, None
        if lock is not None:
            os.close(lock)

    def _listed(self, suffix: str) -> list[Path]:
        named = (path for path in self.path.iterdir() if _NAME.fullmatch(path.name))
        return sorted(path for path in named if path.suffix == suffix and path.is_file())

    def owns(self, path: Path) -> bool:
        return path.name.startswith(self._prefix)

    def add(self, write: Callable[[BinaryIO], None]) -> Path:
        """A new file, which appears whole or not at all.

        There is no fsync: a file that a power cut tears fails its checksum, and costs
        only the work that it held.
        """
        with self._draft() as draft:
            with draft.open("xb") as file:
                write(file)
            return draft.rename(draft.with_suffix(".chunks"))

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
