"""Standard output for the result, standard error for everything else."""

import errno
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import BinaryIO, TextIO

from catalancli.errors import CannotRunError, InputError, for_the_shell


def terminal_width(stream: TextIO | None) -> int | None:
    """The columns of the terminal behind a stream, or None if there is none."""
    with suppress(OSError, ValueError):
        if stream and stream.isatty():
            return os.get_terminal_size(stream.fileno()).columns or 80
    return None


def fitted(text: str, stream: TextIO | None) -> str:
    """A terminal would break a long line in mid-word. Elsewhere the lines stay whole."""
    if not (width := terminal_width(stream)):
        return text
    import textwrap

    wrapper = textwrap.TextWrapper(
        width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(map(wrapper.fill, text.split("\n")))


def is_a_closed_pipe(error: OSError) -> bool:
    """Windows calls the argument invalid."""
    is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return is_invalid or isinstance(error, BrokenPipeError)


def emit(pieces: Iterable[str]) -> None:
    """Write a result. Its last piece ends in a newline."""
    if sys.stdout is None:
        raise CannotRunError("standard output is closed")
    try:
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
    except OSError as error:
        if is_a_closed_pipe(error):
            raise BrokenPipeError from error
        raise CannotRunError(f"cannot write to standard output: {error.strerror}") from error


class _StandardOutput:
    """Standard output as a stream for the API, with our errors."""

    writelines = staticmethod(emit)

    @property
    def columns(self) -> int | None:
        return terminal_width(sys.stdout)

    def flush(self) -> None:
        pass


def destination(output: str | None) -> str | _StandardOutput:
    return _StandardOutput() if output in (None, "-") else str(output)


def source(file: str) -> str | BinaryIO:
    if file == "-" and sys.stdin is None:
        raise InputError("standard input is closed; name a file")
    return sys.stdin.buffer if file == "-" else file


def emit_json(fields: dict[str, object]) -> None:
    import json

    emit([json.dumps(fields), "\n"])


def note(message: str) -> None:
    """Write a line to standard error. A result is never lost because that fails."""
    with suppress(OSError):
        if sys.stderr:
            print(fitted(for_the_shell(message), sys.stderr), file=sys.stderr, flush=True)
