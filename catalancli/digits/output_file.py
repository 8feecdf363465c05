"""A file that appears whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from catalancli.errors import CannotRunError, option
from catalancli.spelling import spell_bytes


def check_writable(path: str, size: int) -> None:
    """Refuse now what `write_whole` would fail on after the work."""
    with _explained(path):
        if os.path.isdir(path) or not os.path.basename(path):
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        if _is_stream(path):
            return
        target = os.path.realpath(path)
        with suppress(FileNotFoundError):
            os.stat(target)  # fails for a name that is too long, or a loop of links
        with _draft(target) as draft:
            free = shutil.disk_usage(draft).free
        if size > free:
            reason = f"it needs {spell_bytes(size)}, and the disk has {spell_bytes(free)} free"
            raise OSError(errno.ENOSPC, reason)


def write_whole(path: str, pieces: Iterable[str | bytes]) -> None:
    data = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    with _explained(path):
        if _is_stream(path):
            with open(path, "wb") as stream:
                stream.writelines(data)
            return
        target = os.path.realpath(path)
        with _draft(target) as draft:
            with open(draft, "wb") as file:
                file.writelines(data)
                file.flush()
                os.fsync(file.fileno())
            if os.path.exists(target):
                shutil.copymode(target, draft)
            os.replace(draft, target)


def _is_stream(path: str) -> bool:
    """A device, a pipe or an open descriptor must be written to, never replaced."""
    descriptor = os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/"))
    return descriptor or (os.path.exists(path) and not os.path.isfile(path))


@contextmanager
def _draft(target: str) -> Iterator[str]:
    """An empty file beside the target, gone afterwards unless it was renamed."""
    draft = os.path.join(os.path.dirname(target), f".catalan-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "x"):
            pass
        yield draft
    finally:
        with suppress(OSError):
            os.unlink(draft)


@contextmanager
def _explained(path: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror
        raise CannotRunError(
            f"cannot write {path}: {reason}; choose another {option('output')}"
        ) from error
