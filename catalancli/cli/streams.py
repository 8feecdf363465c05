"""Standard output for the result, standard error for everything else."""

import sys
from collections.abc import Iterable
from contextlib import suppress

from catalancli.errors import CannotRunError


def emit(pieces: Iterable[str]) -> None:
    """Write a result. Its last piece ends in a newline."""
    if sys.stdout is None:
        raise CannotRunError("standard output is closed")
    try:
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CannotRunError(f"cannot write to standard output: {error.strerror}") from error


def emit_json(fields: dict[str, object]) -> None:
    import json

    emit([json.dumps(fields), "\n"])


def note(message: str) -> None:
    """Write a line to standard error. A result is never lost because that fails."""
    with suppress(OSError):
        if sys.stderr:
            print(message, file=sys.stderr, flush=True)
