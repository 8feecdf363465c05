"""Proved digits of Catalan's constant and of Dirichlet L(2,χ) values.

The names in `__all__` are the whole public API. The submodules may change.
"""

from typing import TYPE_CHECKING

from catalancli.api import compute
from catalancli.errors import CannotRunError, CatalanError, CheckFailedError, InputError
from catalancli.jobs.result import Result
from catalancli.version import __version__

if TYPE_CHECKING:
    from catalancli.table_api import TableRow, table
else:

    def __getattr__(name):
        if name not in ("TableRow", "table"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from catalancli import table_api

        return getattr(table_api, name)

    def __dir__():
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
