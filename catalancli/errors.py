"""The errors that this package raises on purpose. Each carries its exit code.

One message serves Python and the shell. Where the two differ, it holds both wordings.
"""

import re

_WORDINGS = re.compile("\0(.*?)\1(.*?)\2", re.DOTALL)


def worded(shell: str, python: str) -> str:
    """A part of a message that reads one way at the shell, and another in Python."""
    return f"\0{shell}\1{python}\2"


def option(keyword: str, value: object = None) -> str:
    """A part of a message that names an argument: `--base 16`, or `base=16`."""
    flag = "--" + keyword.rstrip("_").replace("_", "-")
    if value is None:
        return worded(flag, f"`{keyword}`")
    return worded(flag if value is True else f"{flag} {value}", f"{keyword}={value!r}")


def for_python(message: str) -> str:
    return _WORDINGS.sub(r"\2", message)


def for_the_shell(message: str) -> str:
    return _WORDINGS.sub(r"\1", message)


class CatalanError(Exception):
    """The base of all errors below. The message names the cause and the way out."""

    exit_code = 1

    def __init__(self, *args: object) -> None:
        super().__init__(*(for_python(arg) if isinstance(arg, str) else arg for arg in args))
        self.wordings = str(Exception(*args))


class CheckFailedError(CatalanError):
    """Two results that had to agree do not."""

    exit_code = 1


class InputError(CatalanError, ValueError):
    """An argument or a file makes no sense."""

    exit_code = 2


class CannotRunError(CatalanError):
    """The job is well posed, but cannot be done here."""

    exit_code = 3
