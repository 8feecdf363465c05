"""The errors that this package raises on purpose. Each carries its exit code."""


class CatalanError(Exception):
    """The base of all errors below. The message names the cause and the way out."""

    exit_code = 1


class CheckFailedError(CatalanError):
    """Two results that had to agree do not."""

    exit_code = 1


class InputError(CatalanError, ValueError):
    """An argument or a file makes no sense."""

    exit_code = 2


class CannotRunError(CatalanError):
    """The job is well posed, but cannot be done here."""

    exit_code = 3
