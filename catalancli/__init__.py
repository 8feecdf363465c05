"""Proved digits of Catalan's constant and of Dirichlet L(2,χ) values.

The names in `__all__` are the whole public API. The submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from catalancli.errors import CannotRunError, CatalanError, CheckFailedError, InputError
from catalancli.version import __version__

# These load on first use, so that the command line loads only what its command needs.
_HOMES = {"compute": "api", "Result": "jobs.result", "table": "table_api", "TableRow": "table_api"}

if TYPE_CHECKING:
    from catalancli.api import compute
    from catalancli.jobs.result import Result
    from catalancli.table_api import TableRow, table
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"catalancli.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "CannotRunError",
    "CatalanError",
    "CheckFailedError",
    "InputError",
    "Result",
    "TableRow",
    "__version__",
    "compute",
    "table",
]
