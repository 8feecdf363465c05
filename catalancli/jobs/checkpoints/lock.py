"""A lock on a folder that ends with its process, and that the child of a fork does not keep."""

import os
from contextlib import ExitStack
from pathlib import Path

_descriptors: set[int] = set()


def _close_inherited() -> None:
    while _descriptors:
        os.close(_descriptors.pop())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_inherited)


class FolderLock:
    def __init__(self, folder: Path) -> None:
        self._folder, self._releases = folder, ExitStack()

    def take(self) -> None:
        """Raises BlockingIOError if another run holds it."""
        try:
            import fcntl
        except ImportError:
            self._lock_a_file()
            return
        # A lock on the folder itself leaves nothing behind.
        _descriptors.add(descriptor := os.open(self._folder, os.O_RDONLY))
        self._releases.callback(_close, descriptor)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            self.release()
            raise

    def _lock_a_file(self) -> None:
        """It is the system's lock on the file that counts, so a stale file stops nobody."""
        from filelock import FileLock, Timeout

        lock = FileLock(self._folder / "catalan.lock", timeout=0, thread_local=False)
        try:
            self._releases.enter_context(lock)
        except Timeout:
            raise BlockingIOError from None

    def release(self) -> None:
        self._releases.close()


def _close(descriptor: int) -> None:
    if descriptor in _descriptors:
        _descriptors.remove(descriptor)
        os.close(descriptor)
