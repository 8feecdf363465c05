"""A file that appears whole or not at all."""

import errno
import math
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import chain
from typing import BinaryIO

from catalancli.errors import CannotRunError, option
from catalancli.spelling import spell_bytes

_DESCRIPTOR = r"/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d{1,9})"
_MOST_LINKS, _BLOCK = 40, 1 << 20
_ACCESS_LIST = "system.posix_acl_access"


def check_writable(path: str, size: int) -> None:
    """Refuse now what `write_whole` would fail on after the work."""
    with _explained(path):
        if os.path.isdir(path) or not os.path.basename(path):
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        if (number := _descriptor(path)) is not None:
            os.write(number, b"")  # fails if it is closed, or open for reading
            return
        os.stat(os.path.dirname(path) or ".")  # `realpath` would skip a missing folder before ".."
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        if _is_stream(path):
            return
        target = os.path.realpath(path)
        with suppress(FileNotFoundError):
            os.stat(target)  # fails for a name that is too long, or a loop of links
        if os.name == "nt" and re.search(r'[<>:"|?*]|.{256}', os.path.basename(target)):
            raise OSError(errno.EINVAL, "Windows allows no such name")  # and calls it only missing
        with _draft(target) as draft:
            free = free_bytes(draft)
            if os.path.exists(target) and os.stat(target).st_dev != os.stat(draft).st_dev:
                free = min(free, free_bytes(target) + os.path.getsize(target))  # a mount point
        if size > free:
            reason = f"it needs {spell_bytes(size)}, and the disk has {spell_bytes(free)} free"
            raise OSError(errno.ENOSPC, reason)


def write_whole(path: str, pieces: Iterable[str | bytes]) -> None:
    data = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    with _explained(path):
        if _is_stream(path) and not os.path.isdir(path):
            # Opening a descriptor's file anew would lose its position, or cut it short.
            number = _descriptor(path)
            with open(path, "ab") if number is None else open(os.dup(number), "wb") as stream:
                stream.writelines(data)
            return
        _write_by_a_draft(os.path.realpath(path), data)


def free_bytes(path: str | os.PathLike[str]) -> float:
    """A file system that reports no size, such as ramfs, has no known limit."""
    usage = shutil.disk_usage(path)
    return usage.free if usage.total else math.inf


def _write_by_a_draft(target: str, data: Iterator[bytes]) -> None:
    """Whatever goes wrong, a result that has been computed is kept somewhere."""
    with ExitStack() as stack:
        try:
            draft = stack.enter_context(_draft(target))
            file = stack.enter_context(open(draft, "w+b", buffering=0))
        except OSError as error:
            raise _kept_elsewhere(target, data, error) from error
        may_replace = _take_on_identity(draft, target)
        for piece in data:
            unwritten = memoryview(piece)
            try:
                while unwritten:
                    unwritten = unwritten[file.write(unwritten) :]
            except OSError as error:
                whole = chain(_blocks(file), [bytes(unwritten)], data)
                raise _kept_elsewhere(target, whole, error) from error
        try:
            os.stat(draft)  # it may have been removed or moved, in the hours that a table takes
        except OSError as error:
            raise _kept_elsewhere(target, _blocks(file), error) from error
        try:
            with file:
                _make_durable(file)
            if not (may_replace and _has_replaced(target, draft)):
                _overwrite(target, draft)
        except OSError as error:
            os.rename(draft, kept := draft.removesuffix(".part") + ".whole")
            raise _kept(target, error, kept) from error


def _blocks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, _BLOCK), b"")


def _has_replaced(target: str, draft: str) -> bool:
    """A mount point cannot be replaced, nor on Windows a file that is open."""
    try:
        os.replace(draft, target)
    except OSError:
        if not os.path.isfile(target):
            raise
        return False
    make_entries_durable(os.path.dirname(target))
    return True


def _kept_elsewhere(target: str, data: Iterable[bytes], error: OSError) -> Exception:
    """The error to raise, once the data are in the folder for temporary files, if that has room."""
    import tempfile

    with suppress(OSError), _draft(os.path.join(tempfile.gettempdir(), "")) as draft:
        with open(draft, "wb") as file:
            file.writelines(data)
        os.rename(draft, kept := draft.removesuffix(".part") + ".whole")
        return _kept(target, error, kept)
    return OSError(error.errno, error.strerror)


def _kept(target: str, error: OSError, kept: str) -> CannotRunError:
    return CannotRunError(f"cannot write {target}: {error.strerror}; the whole result is in {kept}")


def _make_durable(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())


def make_entries_durable(folder: str | os.PathLike[str]) -> None:
    """Flush the folder, where the system can, so that a power cut cannot undo a renaming."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _take_on_identity(draft: str, target: str) -> bool:
    """Give the draft the target's owner and rights. False if it cannot stand in for the target."""
    try:
        facts = os.stat(target)
    except FileNotFoundError:
        return True
    if facts.st_nlink > 1 or os.path.isdir(target):
        return False
    try:
        own = os.stat(draft)
        if (own.st_uid, own.st_gid) != (facts.st_uid, facts.st_gid):
            os.chown(draft, facts.st_uid, facts.st_gid)
        # The folder's default rights may be wider than the target's.
        if hasattr(os, "listxattr") and _ACCESS_LIST in _attributes(draft):
            os.removexattr(draft, _ACCESS_LIST)
        shutil.copystat(target, draft)
    except OSError:
        return False
    os.utime(draft)
    return True


def _attributes(path: str) -> list[str]:
    try:
        return os.listxattr(path)
    except OSError:
        return []


def _overwrite(target: str, draft: str) -> None:
    """Copy in place. The room is claimed first, and an interruption waits for the end."""
    with open(draft, "rb") as source, open(target, "r+b") as file:
        size, old_size = os.path.getsize(draft), os.path.getsize(target)
        if hasattr(os, "posix_fallocate") and size > old_size:
            try:
                os.posix_fallocate(file.fileno(), old_size, size - old_size)
            except BaseException as error:
                file.truncate(old_size)
                if getattr(error, "errno", None) not in (errno.EINVAL, errno.EOPNOTSUPP):
                    raise
        _copy_to_the_end(source, file)


def _copy_to_the_end(source: BinaryIO, file: BinaryIO) -> None:
    try:
        source.seek(0)
        file.seek(0)
        shutil.copyfileobj(source, file)
        file.truncate()
        _make_durable(file)
    except KeyboardInterrupt:
        _copy_to_the_end(source, file)
        raise


def _is_stream(path: str) -> bool:
    """A device, a pipe or an open descriptor must be written to, never replaced."""
    is_special = os.path.exists(path) and not os.path.isfile(path)
    return is_special or _descriptor_link(path) is not None


def _descriptor_link(path: str) -> re.Match[str] | None:
    """The first link on the way from the path that stands for some process's descriptor."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        folder = os.path.realpath(folder)
        path = os.path.join(folder, name)
        if (found := re.fullmatch(_DESCRIPTOR, path)) or not os.path.islink(path):
            return found
        path = os.path.join(folder, os.readlink(path))
    return None


def _descriptor(path: str) -> int | None:
    """The descriptor of this process that the path stands for."""
    link = _descriptor_link(path)
    return int(link[2]) if link and link[1] in (None, str(os.getpid())) else None


@contextmanager
def _draft(target: str) -> Iterator[str]:
    """An empty file beside the target, gone afterwards unless it was renamed.

    That of an existing file is private until it has the file's own rights.
    """
    draft = os.path.join(os.path.dirname(target), f".catalan-{os.urandom(6).hex()}.part")
    try:
        mode = 0o600 if os.path.exists(target) else 0o666
        os.close(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode))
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
